import { diskOf } from '@postil/system';
import { formatSize } from '@postil/planner';
import { DownloadError } from './download-error';

/** Throws unless the disk that holds `path` can take `bytes` more and keep its reserve. */
export async function requireRoom(path: string, bytes: number, reserveBytes = 0): Promise<void> {
  const room = Math.max(0, (await diskOf(path)).freeBytes - reserveBytes);
  if (bytes <= room) return;
  const shortfall = formatSize(bytes - room, Math.ceil);
  throw new DownloadError('disk-full', `The disk has too little space; free ${shortfall} or more.`);
}

/** Turns the system's word for a full disk into ours. Any other error is returned as it is. */
export function explainDiskError(error: unknown): unknown {
  const { code } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === 'ENOSPC' || code === 'EDQUOT')
    return new DownloadError('disk-full', 'The disk is full; free some space.');
  if (code === 'EFBIG')
    return new DownloadError(
      'too-large',
      "The disk's format cannot hold so large a file; FAT32 stops at 4 GB.",
    );
  return error;
}
