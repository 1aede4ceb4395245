import { decodeText, isBookFile, kindOf } from '@postil/documents/core';
import { scanCss, scanHtml } from '@postil/documents/text';
import type { Resource } from '@postil/reader-frame';
import { keepPdfCode } from '../offline-code';
import { asBlock, asJson, BLOCK_BYTES, blockKey, bookKey, partsKey } from './cache-entries';
import type { OpenArchive } from './open-archive';
import type { PageCache } from './page-cache';

const AT_ONCE = 4;
const BLOCKS_AT_ONCE = 16;
const BATCH_BYTES = 4e6;
/** Sound and video are left to stream, as one file may be larger than all the rest. */
const STREAMED = /\.(webm|mp4|mov|mkv|m4[av]|og[gav]|opus|mp3|wav|flac)$/i;

type Piece = [key: string, resource: Resource];

function needsOf(resource: Resource): string[] {
  const { path, mimeType } = resource;
  if (mimeType.startsWith('text/css')) return scanCss(path, decodeText(resource));
  if (kindOf(mimeType) !== 'page') return [];
  const { resources, media, links } = scanHtml(path, decodeText(resource));
  return [...resources, ...[...media].filter((each) => !links.has(each) || !/\.(pdf|epub)$/i.test(each))];
}

/** A page's styles and pictures, and theirs, less those in `seen`. */
async function* needed(archive: OpenArchive, page: Resource, seen: Set<string>): AsyncGenerator<Piece> {
  const queue: string[] = [];
  function want(by: Resource): void {
    for (const path of needsOf(by)) {
      if (!seen.has(path) && !STREAMED.test(path)) queue.push(path);
      seen.add(path);
    }
  }
  want(page);
  while (queue.length > 0) {
    const paths = queue.splice(0, AT_ONCE);
    for (const [at, resource] of (await Promise.all(paths.map((path) => archive.read(path)))).entries()) {
      if (!resource) continue;
      for (const key of new Set([paths[at]!, resource.path])) yield [key, resource];
      if (!resource.document) want(resource);
    }
  }
}

async function* pdfBlocks(archive: OpenArchive, { path, document }: Resource): AsyncGenerator<Piece> {
  const { size } = document!;
  for (let start = 0; start < size; start += BLOCKS_AT_ONCE * BLOCK_BYTES) {
    const bytes = await archive.readRange(path, start, Math.min(size, start + BLOCKS_AT_ONCE * BLOCK_BYTES));
    for (let at = 0; at < bytes.length; at += BLOCK_BYTES)
      yield [blockKey(path, (start + at) / BLOCK_BYTES), asBlock(path, bytes.slice(at, at + BLOCK_BYTES))];
  }
}

interface WholeOptions {
  /** Every page of its book too. A PDF or an EPUB is always whole. */
  withBook?: boolean;
  /** From 0 to 1. */
  onProgress?(share: number): void;
}

/** All that a document needs to be read offline, by its keys in the page cache. The document itself is first. */
export async function* readWhole(
  archive: OpenArchive,
  path: string,
  { withBook, onProgress }: WholeOptions = {},
): AsyncGenerator<Piece> {
  const first = await archive.read(path);
  if (!first && !withBook) return;
  const { kind, book: bookPath = withBook ? path : undefined, size = 0 } = first?.document ?? {};
  const seen = new Set<string>();
  if (first) {
    for (const key of new Set([first.path, path]))
      yield [
        key,
        key === path
          ? first
          : { ...first, document: first.document && { ...first.document, fragment: undefined } },
      ];
    if (!isBookFile(kind)) yield* needed(archive, first, seen);
  }
  const book = bookPath === undefined ? undefined : await archive.book(bookPath);
  if (book) yield [bookKey(book.path), asJson(book.path, book)];
  const parts = first && isBookFile(kind) ? await archive.parts(first.path) : undefined;
  if (parts) yield [partsKey(first!.path), asJson(first!.path, parts)];
  if (kind === 'pdf') {
    await keepPdfCode();
    let read = 0;
    for await (const piece of pdfBlocks(archive, first!)) {
      yield piece;
      onProgress?.((read += piece[1].bytes.length) / size);
    }
    return;
  }
  const pages = parts ?? (withBook ? book?.order : undefined) ?? [];
  for (const [at, { path: each }] of pages.entries()) {
    const page = await archive.read(each);
    if (page) yield [page.path, page];
    if (page) yield* needed(archive, page, seen);
    onProgress?.((at + 1) / pages.length);
  }
}

/**
 * Keeps the pieces under `group`, a few megabytes at a time. The group has that name only once it is whole, so one
 * that was cut off is taken up again. Resolves to the first piece's path, or undefined if there were none.
 */
export async function keepPieces(
  pages: PageCache,
  group: string,
  pieces: AsyncIterable<Piece>,
  keyOf: (key: string) => string,
): Promise<string | undefined> {
  const unfinished = `${group}\nunfinished`;
  let path: string | undefined;
  let batch: Piece[] = [];
  let bytes = 0;
  for await (const [key, resource] of pieces) {
    path ??= resource.path;
    batch.push([keyOf(key), resource]);
    if ((bytes += resource.bytes.length) < BATCH_BYTES) continue;
    await pages.keep(unfinished, batch);
    [batch, bytes] = [[], 0];
  }
  await pages.keep(unfinished, batch);
  await pages.rename(unfinished, group);
  return path;
}
