import type { ImportReport } from '@postil/sidecar-files';
import type { ServerOptions } from '../flags';
import { signedIn } from '../client/signed-in';
import { print } from '../output';
import { formatOf, type OutputOptions, readSidecarFile, writeOutput } from './files';

export interface ImportOptions extends ServerOptions {
  layer?: string;
}

export interface ExportOptions extends ImportOptions, OutputOptions {
  all?: boolean;
}

const layerPath = (
  work: string,
  action: string,
  { layer }: ImportOptions,
  query: Record<string, string> = {},
): string =>
  `annotations/${encodeURIComponent(work)}/${action}?${new URLSearchParams(layer ? { ...query, layer } : query)}`;

export async function download(work: string | undefined, options: ExportOptions): Promise<void> {
  if (options.all ? work !== undefined || options.layer : work === undefined)
    throw new Error('Give a work, or else --all with no work or layer.');
  const { timeZone } = new Intl.DateTimeFormat().resolvedOptions();
  const format = formatOf(options);
  // A machine whose zone has no name leaves the choice to the server.
  const query = {
    format,
    ...(format === 'markdown' && timeZone && timeZone !== 'Etc/Unknown' && { timeZone }),
  };
  const path =
    work === undefined
      ? `account/export?${new URLSearchParams(query)}`
      : layerPath(work, 'export', options, query);
  await signedIn(options, async (send) => {
    const { body } = await send(path);
    await writeOutput(body as unknown as AsyncIterable<Uint8Array>, options);
  });
}

export async function upload(work: string, file: string, options: ImportOptions): Promise<void> {
  const body = await readSidecarFile(file);
  await signedIn(options, async (send) => {
    const response = await send(layerPath(work, 'import', options), { method: 'POST', body });
    await print(`${JSON.stringify((await response.json()) as ImportReport)}\n`);
  });
}
