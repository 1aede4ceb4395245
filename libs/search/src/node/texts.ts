import {
  type Documents,
  fileOf,
  inSlices,
  isStub,
  partInSteps,
  readDocumentText,
  type SearchedPart,
  searchedPartsAt,
  searchedTextOf,
} from '@postil/documents';
import type { Item } from '@postil/zim';
import { LRUCache } from 'lru-cache';
import { foldInPlace } from '../find-words';
import { readIfOpen } from './libzim';
import { type ArchiveFile, documentsOf, keyOf } from './open-archives';

export interface FoldedText {
  path: string;
  text: string;
  folded: string;
  wordCount: number;
}

const CACHED_CHARACTERS = 8 << 20;

const cacheOf = <Text extends FoldedText>(characters: number): LRUCache<string, Text[]> =>
  new LRUCache({
    maxSize: characters,
    // One that is larger than the cache takes all of it, rather than be read again for each search.
    sizeCalculation: (texts) =>
      Math.min(
        characters,
        texts.reduce((sum, { text }) => sum + text.length + 100, 1),
      ),
  });

/** By entry, for scans, and by the path of a hit, for snippets. */
const scanned = cacheOf<SearchedPart & FoldedText>(CACHED_CHARACTERS);
const quoted = cacheOf<FoldedText>(CACHED_CHARACTERS);

function folded(path: string, text: string): FoldedText {
  let wordCount = Number(text !== '');
  for (const gap = /\s/g; gap.test(text);) wordCount++;
  return { path, text, folded: foldInPlace(text), wordCount };
}

export async function partsOf(file: ArchiveFile, item: Item): Promise<(SearchedPart & FoldedText)[]> {
  const key = `${keyOf(file)}\0${item.path}`;
  let parts = scanned.get(key);
  if (!parts) {
    const read = await searchedPartsAt(await documentsOf(file), item.index);
    scanned.set(key, (parts = read.map((part) => ({ ...part, ...folded(part.path, part.text) }))));
  }
  return parts;
}

/** An ordinary page, if libzim has the archive open. */
async function readQuickly(
  file: ArchiveFile,
  documents: Documents,
  path: string,
): Promise<string | undefined> {
  const item = await documents.archive.findItem(path);
  const page = item && (await documents.of(item));
  const bytes = page?.kind === 'page' && page.isStored ? readIfOpen(file, page.path) : undefined;
  if (!page || !bytes || isStub(page, bytes)) return undefined;
  return searchedTextOf(await inSlices(partInSteps({ ...page, bytes })));
}

async function readText(file: ArchiveFile, path: string): Promise<string> {
  const documents = await documentsOf(file);
  const quickly = await readQuickly(file, documents, path);
  if (quickly !== undefined) return quickly;
  const document = await documents.find(path);
  return document ? searchedTextOf(await readDocumentText(documents, document)) : '';
}

/** The text of the document that a hit leads to. */
export async function textOf(file: ArchiveFile, path: string): Promise<FoldedText> {
  const key = `${keyOf(file)}\0${path}`;
  const known =
    quoted.get(key)?.[0] ??
    scanned.get(`${keyOf(file)}\0${fileOf(path)}`)?.find((part) => part.path === path);
  if (known) return known;
  const text = folded(path, await readText(file, path));
  quoted.set(key, [text]);
  return text;
}
