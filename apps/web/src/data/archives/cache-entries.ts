import { fileOf, pdfPageOf } from '@postil/documents/core';
import type { Resource } from '@postil/reader-frame';
import { UnreachableError } from '@postil/sync-client';
import { concatBytes } from '@postil/zim/text';

// Beside pages, the page cache holds a PDF's blocks, a book's text and contents, and the start of a shelf.
// Their keys have a line break, which no path has.

export const BLOCK_BYTES = 1 << 16;
export const SHELF_PAGE_LENGTH = 200;

export const blockKey = (path: string, block: number): string => `${path}\nblock ${block}`;
export const partsKey = (path: string): string => `${path}\nparts`;
export const bookKey = (path: string): string => `${path}\nbook`;
export const SHELF_KEY = '\nshelf';

export const asBlock = (path: string, bytes: Uint8Array): Resource => ({
  path,
  mimeType: 'application/octet-stream',
  bytes,
});

export const asJson = (path: string, value: unknown): Resource => ({
  path,
  mimeType: 'application/json',
  bytes: new TextEncoder().encode(JSON.stringify(value)),
});

export const keptJson = <Value>(kept: Resource | undefined): Value | undefined =>
  kept && (JSON.parse(new TextDecoder().decode(kept.bytes)) as Value);

type Lookup = (key: string) => Promise<Resource | undefined>;

/** The document at a path. A PDF that is here has all its pages' paths. */
export async function keptDocument(get: Lookup, path: string): Promise<Resource | undefined> {
  const page = pdfPageOf(path);
  const file = page && fileOf(path) !== path ? await get(fileOf(path)) : undefined;
  return file?.document ? { ...file, document: { ...file.document, fragment: `page=${page}` } } : get(path);
}

/** The numbers of the blocks that hold the bytes from `start` up to `end`. */
export function blocksOf(start: number, end: number): number[] {
  const first = Math.floor(start / BLOCK_BYTES);
  return Array.from({ length: Math.ceil(end / BLOCK_BYTES) - first }, (_, at) => first + at);
}

/** The bytes from `start` up to `end`, given each of `blocksOf(start, end)`. */
export function joinBlocks(blocks: Uint8Array[], start: number, end: number): Uint8Array {
  const within = start % BLOCK_BYTES;
  return concatBytes(blocks).subarray(within, within + end - start);
}

/** From the cache alone. */
export async function keptRange(get: Lookup, path: string, start: number, end: number): Promise<Uint8Array> {
  const blocks = await Promise.all(blocksOf(start, end).map((block) => get(blockKey(path, block))));
  if (blocks.includes(undefined)) throw new UnreachableError(path);
  return joinBlocks(
    blocks.map((block) => block!.bytes),
    start,
    end,
  );
}
