import { PIECE_BYTES } from '@postil/app-shell';
import { BlobSource, type ByteSource, checkRange, SharedCache, SplitSource, ZimError } from '@postil/zim';
import { filesOf } from './in-place';
import { platform } from './platform';
import type { DeviceArchive } from './records';

/** A directory lookup makes many small reads, and storage hands over whole pieces. */
const recentPieces = new SharedCache<Uint8Array>(12 * PIECE_BYTES, (piece) => piece.length);
let openings = 0;

/** A whole file in the app's own storage. */
export function storedSource(key: string, name: string, size: number): ByteSource {
  // Not the key: a download that starts over puts other bytes under it.
  const opening = openings++;
  async function readStored(offset: number, length: number): Promise<Uint8Array> {
    const bytes = await platform.files.read(key, offset, length);
    if (!bytes) throw new ZimError('truncated', name, 'has been cleared from this device’s storage');
    return bytes;
  }
  const source: ByteSource = {
    name,
    size,
    async read(offset, length) {
      checkRange(source, offset, length);
      const start = offset - (offset % PIECE_BYTES);
      if (offset + length > start + PIECE_BYTES) return readStored(offset, length);
      const piece = await recentPieces.get(`${opening}/${start}`, () =>
        readStored(start, Math.min(PIECE_BYTES, size - start)),
      );
      // A copy, or whoever keeps these few bytes would keep the whole piece.
      return piece.slice(offset - start, offset - start + length);
    },
    close: () => Promise.resolve(),
  };
  return source;
}

export const filesSource = (files: File[]): ByteSource =>
  new SplitSource(files.map((file) => new BlobSource(file)));

export async function sourceOf(archive: DeviceArchive): Promise<ByteSource> {
  const { key, summary, inPlace } = archive;
  return inPlace
    ? filesSource(await filesOf(archive))
    : storedSource(key, `${summary.name}.zim`, summary.sizeBytes);
}
