import { type Archive, type Item, ZimError } from '@postil/zim';
import type { ArchiveDocument, Part } from './document';
import { DocumentError } from './document-error';
import { type Documents, openDocuments } from './documents';
import { breather } from './in-slices';
import { isBookFile, isPlayed, kindOf } from './kinds';
import { type FullPart, searchedTextOf } from './part-text';
import { readFullParts } from './read-parts';
import { stubTarget } from './refresh-stub';

/** `books` is the PDFs and EPUBs, which an archive's own index lacks or knows only as wholes. */
export type Scope = 'all' | 'books';

export interface TextEntries {
  /** Entry numbers, in the order that unpacks each cluster once. */
  entries: Uint32Array;
  /** Books take the longest, so they come last, from here on. */
  firstBook: number;
}

/** What one hit of a search stands for. */
export interface SearchedPart extends Part {
  /** Among all the parts of its document, from 0. */
  number: number;
  /** The words of its title that are its own, and not those of every part of its book. */
  name: string;
}

/** Of most archives, it reads nothing. */
export async function hasBooks(archive: Archive): Promise<boolean> {
  const types = archive.mimeTypes.filter((type) => !type.includes('xapian'));
  if (types.some((type) => isBookFile(kindOf(type)))) return true;
  if (!types.some((type) => isBookFile(kindOf(type, 'any.epub')))) return false;
  const shelf = (await unlessUnreadable(openDocuments(archive).then((documents) => documents.shelf()))) ?? [];
  return shelf.some(({ files }) => files.some(({ path }) => /\.(epub|pdf)$/i.test(path)));
}

/** Whether videos' pages hold words that the archive's own index lacks. Of most archives, it reads nothing. */
export async function hasTranscripts(archive: Archive): Promise<boolean> {
  if (!archive.mimeTypes.some((mimeType) => mimeType.includes('vtt') || isPlayed({ mimeType }))) return false;
  return (await unlessUnreadable(openDocuments(archive).then((documents) => documents.hasVideos()))) ?? false;
}

/** The entries that may have text. */
export async function listTextEntries({ archive }: Documents, scope: Scope = 'all'): Promise<TextEntries> {
  const hasVideos = await hasTranscripts(archive);
  // A million paths and titles would not fit a phone.
  const found: { index: number; cluster: number; blob: number; isBook: number }[] = [];
  const breathe = breather();
  for await (const entry of archive.entries()) {
    if (entry.index % 1000 === 0) await breathe();
    if (entry.kind !== 'item') continue;
    const { index, cluster, blob, mimeType, path } = entry;
    const kind = kindOf(mimeType, path);
    const isBook = Number(isBookFile(kind));
    // On a shelf, a video's own entry is its page.
    const mayHaveText = kind !== 'file' || (hasVideos && isPlayed(entry));
    if (isBook || (scope === 'all' && mayHaveText)) found.push({ index, cluster, blob, isBook });
  }
  found.sort((a, b) => a.isBook - b.isBook || a.cluster - b.cluster || a.blob - b.blob);
  return {
    entries: Uint32Array.from(found, ({ index }) => index),
    firstBook: found.findLastIndex(({ isBook }) => !isBook) + 1,
  };
}

/** Whether a failure is one entry's own, so that work on many should pass over it. A lost connection is not. */
export const isUnreadable = (error: unknown): boolean =>
  error instanceof DocumentError ||
  error instanceof RangeError ||
  (error instanceof ZimError && error.kind === 'damaged');

/** Runs `work`, and gives undefined if the document is damaged or past a limit. */
export const unlessUnreadable = <Result>(work: Promise<Result>): Promise<Result | undefined> =>
  work.catch((error: unknown) => {
    if (isUnreadable(error)) return undefined;
    throw error;
  });

/** Whether a page's content does no more than send the reader to another entry. */
export const isStub = ({ path, mimeType }: Pick<Item, 'path' | 'mimeType'>, bytes: Uint8Array): boolean =>
  Boolean(stubTarget(path, mimeType, bytes)?.paths.length);

/** The document that an entry is, unless it has no text of its own: a stub, a shelf, a picture. */
export async function ownDocument(documents: Documents, item: Item): Promise<ArchiveDocument | undefined> {
  const document = await documents.of(item);
  const { kind, path, isStored } = document;
  if (kind === 'file' || kind === 'shelf' || path !== item.path) return undefined;
  if ((await documents.aliases([path])).size > 0) return undefined;
  const mayBeStub = kind === 'page' && isStored && isStub(item, await document.read());
  return mayBeStub && (await documents.find(path))?.path !== path ? undefined : document;
}

const titleInBook = (book: string, part: string): string => (part === book ? book : `${part} — ${book}`);

/** The one at `number` among all of a document's parts. */
export function searchedPart(
  { title: book }: ArchiveDocument,
  parts: FullPart[],
  number: number,
): SearchedPart {
  const part = parts[number]!;
  const title = titleInBook(book, part.title);
  const name = number === 0 ? title : part.title === parts[number - 1]!.title ? '' : part.title;
  return { path: part.path, page: part.page, number, name, title, text: searchedTextOf(part) };
}

export async function searchedParts(
  documents: Documents,
  document: ArchiveDocument,
): Promise<SearchedPart[]> {
  const parts = await readFullParts(documents, document);
  // A scan is still found by its title.
  return parts
    .map((_, number) => searchedPart(document, parts, number))
    .filter(({ text, number }) => text || (number === 0 && isBookFile(document.kind)));
}

/** An entry that cannot be read has none. */
export async function searchedPartsAt(documents: Documents, entry: number): Promise<SearchedPart[]> {
  const read = async (): Promise<SearchedPart[]> => {
    const document = await ownDocument(documents, (await documents.archive.entryAt(entry)) as Item);
    return document ? searchedParts(documents, document) : [];
  };
  return (await unlessUnreadable(read())) ?? [];
}
