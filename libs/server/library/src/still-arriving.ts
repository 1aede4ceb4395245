import { stat } from 'node:fs/promises';
import type { Archive } from '@postil/zim';

const CHECKSUM_BYTES = 16;
/** A file that was written to this lately may be written to again. */
const SETTLE_MS = 5000;
/** Up to this size, reading the whole file is quicker than waiting for it to settle. */
const QUICK_CHECK_BYTES = 32e6;

/** Windows gives a copy its full size first, and fills it in from the front. */
export async function lacksItsEnd({ header, source }: Archive): Promise<boolean> {
  if (header.checksumAt === undefined || source.remote) return false;
  return (await source.read(header.checksumAt, CHECKSUM_BYTES)).every((byte) => byte === 0);
}

/** A torrent or a download manager fills a file in any order, so that only its date or its checksum can tell. */
export async function isBeingWritten(archive: Archive, location: string): Promise<boolean> {
  const { mtimeMs = 0 } = (await stat(location).catch(() => undefined)) ?? {};
  if (Math.abs(Date.now() - mtimeMs) > SETTLE_MS) return false;
  return archive.source.size > QUICK_CHECK_BYTES || !(await archive.verify().catch(() => false));
}
