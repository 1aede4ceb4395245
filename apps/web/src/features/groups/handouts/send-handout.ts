import { MAX_HANDOUT_BYTES, type SavedHandout } from '@postil/api-schema';
import { fileKindOf, stemOf } from '@postil/documents/file-kinds';
import { type ApiClient, readBody, UnreachableError } from '@postil/sync-client';
import { zipSync } from 'fflate';
import { t } from '../../../i18n';
import { formatBytes } from '../../../i18n/format';

/** The server may have others' files to convert first. */
const REPLY_MS = 300_000;

/** Several files go as one zip, named after the first document among them. */
async function asOneFile(files: File[]): Promise<File> {
  if (files.length === 1) return files[0]!;
  const contents = await Promise.all(
    files.map(async (file) => [file.name, new Uint8Array(await file.arrayBuffer())]),
  );
  const { name } = files.find((file) => fileKindOf(file.name)) ?? files[0]!;
  return new File(
    [zipSync(Object.fromEntries(contents), { level: 0 }) as Uint8Array<ArrayBuffer>],
    `${stemOf(name)}.zip`,
  );
}

export async function sendHandout(
  api: ApiClient,
  method: string,
  route: string,
  files: File[],
  title: string,
): Promise<SavedHandout> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MAX_HANDOUT_BYTES)
    throw new Error(t('A handout can have at most {size}.', { size: formatBytes(MAX_HANDOUT_BYTES) }));
  const body = await asOneFile(files);
  const response = await api.fetch(
    `${route}?${new URLSearchParams({ file: body.name, title })}`,
    { method, body },
    REPLY_MS,
  );
  try {
    return JSON.parse(new TextDecoder().decode(await readBody(response))) as SavedHandout;
  } catch (error) {
    throw new UnreachableError(error);
  }
}
