import type { Pack } from '@postil/api-schema';
import { type ApiClient, ApiError } from '@postil/sync-client';
import { Archive, type ByteSource, readChunks, ZimError } from '@postil/zim';
import { t } from '../../i18n';
import { shell } from '../../lib/mobile-shell';
import { describe } from '../device/describe';
import { FilesNeededError, heldFiles, releaseFiles } from '../device/in-place';
import { platform } from '../device/platform';
import type { FilePart, Transfer, TransferSource } from '../device/records';
import { filesSource, sourceOf, storedSource } from '../device/sources';
import { amendArchive, amendTransfer, changeStored, storedArchives } from '../device/stored-archives';
import { download } from './download';
import type { Progress } from './progress';
import { storeStream } from './store-stream';

export interface Run {
  transfer: Transfer;
  api: ApiClient;
  signal: AbortSignal;
  report(progress: Progress): void;
}

const POLL_MS = 600;
/** The server may have to sample a remote archive before it can answer. */
export const PLANNING_MS = 300_000;

export const packRoute = (packId: string): string => `api/zim/packs/${encodeURIComponent(packId)}`;

const wholeRoute = ({ name, source }: Transfer): string =>
  source.kind === 'handout'
    ? `api/layers/${source.handoutId}/handout`
    : `download/${encodeURIComponent(name)}.zim`;

/** Resolves early when the signal aborts or the network returns. */
export function rest(ms: number, signal: AbortSignal): Promise<void> {
  const rested = new AbortController();
  return new Promise<void>((resolve) => {
    setTimeout(resolve, signal.aborted ? 0 : ms);
    signal.addEventListener('abort', () => resolve(), { signal: rested.signal });
    addEventListener('online', () => resolve(), { signal: rested.signal });
  }).finally(() => rested.abort());
}

/** Takes a transfer from wherever it stands to a checked archive on the device. */
export async function runTransfer(run: Run): Promise<void> {
  const { transfer, api, signal, report } = run;
  const { key, source } = transfer;
  if (source.kind === 'copy') return copyInPlace(run);
  if (source.kind === 'own-file') return copyOwnFile(run, source.fileName);
  if (source.kind === 'handed') {
    await copy(run, source.file, (offset) => shell!.readHanded(source.file, offset));
    return shell!.releaseHanded(source.file);
  }

  const isHere = transfer.file?.sizeBytes === (await platform.files.size(key));
  const packId = source.kind === 'pack' && (isHere ? source.packId : await awaitPack(run, source));
  const { sizeBytes } = await download({
    api,
    route: packId ? `${packRoute(packId)}/file` : wholeRoute(transfer),
    key,
    file: transfer.file,
    signal,
    onFile: (file) => amendTransfer(key, { file }),
    onProgress: (doneBytes, totalBytes) => report({ step: 'downloading', doneBytes, totalBytes }),
  });
  await verifyAndAdd(run, { name: `${transfer.name}.zim`, size: sizeBytes });
  // This frees the user's quota. If it fails, the server drops the pack in its own time.
  if (packId) await api.send('DELETE', packRoute(packId)).catch(() => undefined);
}

/** Follows the server's job until the pack is made, and returns its id. */
async function awaitPack(
  { transfer, api, signal, report }: Run,
  source: TransferSource & { kind: 'pack' },
): Promise<string> {
  let pack = await api.get<Pack>(packRoute(source.packId)).catch(async (error: unknown) => {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
    signal.throwIfAborted();
    // The server has dropped it since, perhaps when this user's other device had finished with it.
    const again = await api.send<Pack>('POST', 'api/zim/download-filtered', source.request, PLANNING_MS);
    await amendTransfer(transfer.key, { source: { ...source, packId: again.id } });
    return again;
  });
  const route = packRoute(pack.id);
  signal.throwIfAborted();
  if (pack.state === 'paused' || pack.state === 'failed')
    pack = await api.send('POST', `${route}/resume`, {});
  while (pack.state !== 'done') {
    if (pack.state === 'failed') throw new Error(pack.error ?? t('The server could not make the pack.'));
    if (pack.state === 'paused') await amendTransfer(transfer.key, { paused: true });
    report(pack.progress ? { step: 'packing', pack: pack.progress } : { step: 'queued' });
    await rest(POLL_MS, signal);
    signal.throwIfAborted();
    pack = await api.get(route);
  }
  return pack.id;
}

async function copyInPlace(run: Run): Promise<void> {
  const original = storedArchives.get().archives.find(({ key }) => key === run.transfer.replaces);
  if (!original) throw new Error(t('The archive was removed before it was copied.'));
  const source = await sourceOf(original).catch((error: unknown) => {
    if (!(error instanceof FilesNeededError)) throw error;
    throw new Error(t('Choose {file} again to copy it.', { file: original.inPlace!.parts[0]!.name }));
  });
  await copy(run, source, (offset) => readChunks(source, offset, source.size));
}

async function copyOwnFile(run: Run, file: string): Promise<void> {
  const { key } = run.transfer;
  const files = await heldFiles(key);
  if (!files)
    throw new Error(
      t('The page was closed before {file} was stored. Cancel this, and open the file again.', { file }),
    );
  const source = filesSource(files);
  await copy(run, source, (offset) => readChunks(source, offset, source.size));
  releaseFiles(key);
}

async function copy(
  run: Run,
  file: FilePart,
  readFrom: (offset: number) => AsyncIterable<Uint8Array>,
): Promise<void> {
  const { key } = run.transfer;
  const storedBytes = await platform.files.size(key);
  await storeStream(readFrom(storedBytes), {
    key,
    storedBytes,
    totalBytes: file.size,
    signal: run.signal,
    onProgress: (doneBytes, totalBytes) => run.report({ step: 'copying', doneBytes, totalBytes }),
  });
  await verifyAndAdd(run, file);
}

/** The file's own name matters: an old archive's work is worked out from it. */
async function verifyAndAdd(
  { transfer, signal, report }: Run,
  { name: fileName, size: totalBytes }: FilePart,
): Promise<void> {
  const { key, owner, name, replaces, source } = transfer;
  const stored = storedSource(key, fileName, totalBytes);
  let doneBytes = 0;
  const watched: ByteSource = {
    ...stored,
    read(offset, length) {
      signal.throwIfAborted();
      doneBytes = Math.min(totalBytes, doneBytes + length);
      report({ step: 'checking', doneBytes, totalBytes });
      return stored.read(offset, length);
    },
  };
  try {
    const archive = await Archive.open(watched);
    await archive.verify();
    const description = await describe(archive, name);
    if (source.kind === 'handout') description.summary.handoutId = source.handoutId;
    const origin = {
      ...(source.kind === 'own-file' && { isOwnFile: true }),
      ...(source.kind === 'archive' && { libraryId: archive.id }),
      ...(source.kind === 'pack' && { libraryId: description.pack?.source.id }),
    };
    await changeStored(async (transaction) => {
      // It may have been cancelled in another tab.
      if (!(await transaction.objectStore('transfers').get(key))) return;
      await transaction.objectStore('transfers').delete(key);
      const old = replaces ? await transaction.objectStore('archives').get(replaces) : undefined;
      const { owners = [owner], fetchedPages } = old ?? {};
      if (replaces) await amendArchive(transaction, replaces, () => ({ owners: [] }));
      await transaction.objectStore('archives').put({ key, owners, fetchedPages, ...description, ...origin });
    });
  } catch (error) {
    // Bad bytes must not be resumed from.
    if (error instanceof ZimError) await platform.files.remove(key);
    throw error;
  }
}
