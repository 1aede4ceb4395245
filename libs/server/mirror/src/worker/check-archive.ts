import { DownloadError } from '@postil/server/downloads';
import { Archive, describeArchive, ZimError } from '@postil/zim';
import { openSource } from '@postil/zim/node';

interface CheckOptions {
  /** What to call the file. */
  name: string;
  /** Reads it all against its own checksum, which is needless after a metalink's SHA-256. */
  thorough: boolean;
  signal: AbortSignal;
  onProgress(doneBytes: number, totalBytes: number): void;
}

/** Throws `corrupt` unless the file is a whole archive. */
export async function checkArchive(
  path: string,
  { name, thorough, signal, onProgress }: CheckOptions,
): Promise<void> {
  const file = await openSource(path);
  let isVerifying = false;
  try {
    const archive = await Archive.open({
      name,
      size: file.size,
      read(offset, length) {
        signal.throwIfAborted();
        if (isVerifying && length > 16) onProgress(offset, file.size);
        return file.read(offset, length);
      },
      close: () => file.close(),
    });
    await describeArchive(archive);
    isVerifying = true;
    if (thorough) await archive.verify();
  } catch (error) {
    if (!(error instanceof ZimError) || error.kind === 'unreachable') throw error;
    throw new DownloadError('corrupt', `${error.message}.`);
  } finally {
    await file.close();
  }
}
