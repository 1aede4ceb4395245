import type { RemoteFile } from '@postil/catalogue';
import { explainDiskError } from './disk-space';
import { DownloadError } from './download-error';
import { PartialFile } from './partial-file';
import { type FetchOptions, RangeFetcher } from './range-fetcher';
import { inspect } from './verify';

export interface DownloadOptions extends FetchOptions {
  /** A last look at the whole file before it gets its name. If it throws `corrupt`, the bytes are dropped. */
  check?(path: string): Promise<void>;
}

export interface Downloaded {
  size: number;
  sha256: string;
}

/**
 * Fetches a file to `target`, which appears only once it is whole and verified. Until then the same call resumes,
 * even after a power cut. Only one call at a time may name a target.
 */
export async function downloadFile(
  wanted: RemoteFile,
  target: string,
  options: DownloadOptions = {},
): Promise<Downloaded> {
  const file = { ...wanted, sha256: wanted.sha256?.toLowerCase() };
  const byAddress = JSON.stringify([file.size, file.urls.toSorted()]);
  const checksum = file.sha256 ?? file.pieces?.hashes[0];
  const identity = checksum ? JSON.stringify([file.size, checksum]) : byAddress;
  let part: PartialFile | undefined;
  try {
    // A server may learn a large file's checksum only after its download has begun.
    part = await PartialFile.open(target, identity, byAddress);
    const downloaded = await fetchVerified(file, part, options);
    await part.publish();
    return downloaded;
  } catch (error) {
    await part?.save().catch(() => {});
    await part?.handle.close();
    throw explainDiskError(error);
  }
}

async function fetchVerified(
  file: RemoteFile,
  part: PartialFile,
  options: DownloadOptions,
): Promise<Downloaded> {
  const fetcher = new RangeFetcher(file, part, options);
  await fetcher.fetch(part.journal.length);
  await part.save();
  const size = fetcher.size!;
  const readBack = (): ReturnType<typeof inspect> =>
    inspect(part.handle, { size, pieces: file.pieces }, (doneBytes) => {
      options.signal?.throwIfAborted();
      options.onProgress?.({ phase: 'verifying', doneBytes, totalBytes: size });
    });

  let found = await readBack();
  if (found.badStarts.length > 0) {
    for (const start of found.badStarts)
      await fetcher.fetch(start, Math.min(size, start + file.pieces!.length));
    await part.save();
    found = await readBack();
  }
  try {
    if (found.badStarts.length > 0 || found.sha256 !== (file.sha256 ?? found.sha256))
      throw new DownloadError('corrupt', 'The file does not match its checksum, so it was deleted.');
    await options.check?.(part.path);
    return { size, sha256: found.sha256 };
  } catch (error) {
    if (!(error instanceof DownloadError) || error.kind !== 'corrupt') throw error;
    await part.clear();
    // With good pieces every mirror would give these same bytes. Without pieces, another may do better.
    const urls = file.pieces ? [] : file.urls.filter((url) => !fetcher.contributors.has(url));
    if (urls.length === 0 || urls.length === file.urls.length) throw error;
    return fetchVerified({ ...file, urls }, part, options);
  }
}
