import { type Archive, encodeText, type Item } from '@postil/zim';
import type { ArchiveDocument, DocumentBytes, DocumentKind } from './document';
import { DocumentError } from './document-error';
import { isBookFile } from './kinds';
import { inMegabytes, LIMITS } from './limits';
import { fileName } from './paths';

export type Content = Pick<ArchiveDocument, 'mimeType' | 'isStored' | 'read' | 'bytes'>;

export function checkSize(path: string, size: number, limit: number): void {
  if (size <= limit) return;
  throw new DocumentError(
    'too-large',
    `${fileName(path)} is too large to read: it has ${inMegabytes(size)} MB, and the limit is ${inMegabytes(limit)} MB.`,
  );
}

const inMemory = (bytes: Uint8Array): DocumentBytes => ({
  size: bytes.length,
  read: async (offset, length) => bytes.subarray(offset, offset + length),
});

/** Content that has to be unpacked or written first. */
export const madeContent = (mimeType: string, read: () => Promise<Uint8Array>): Content => ({
  mimeType,
  isStored: false,
  read,
  bytes: async () => inMemory(await read()),
});

export const madePage = (html: () => Promise<string>): Content =>
  madeContent('text/html; charset=utf-8', async () => encodeText(await html()));

export function storedContent(archive: Archive, item: Item, kind: DocumentKind): Content {
  const limit = kind === 'file' ? Infinity : isBookFile(kind) ? LIMITS.fileBytes : LIMITS.pageBytes;
  async function read(): Promise<Uint8Array> {
    checkSize(item.path, await archive.sizeOf(item), limit);
    return archive.read(item);
  }
  return {
    mimeType: item.mimeType,
    isStored: true,
    read,
    async bytes() {
      const extent = await archive.extentOf(item);
      if (!extent) return inMemory(await read());
      checkSize(item.path, extent.length, limit);
      return {
        size: extent.length,
        read(offset, length) {
          const start = Math.min(offset, extent.length);
          return archive.source.read(extent.offset + start, Math.min(length, extent.length - start));
        },
      };
    },
  };
}
