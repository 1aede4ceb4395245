import { fileOf, type SearchedPart, searchedPartsAt } from '@postil/documents';
import type { Item } from '@postil/zim';
import { LRUCache } from 'lru-cache';
import { readHitText } from '../archive/read-hits';
import { type FoldedText, foldedText } from '../excerpt';
import { type ArchiveFile, documentsOf, keyOf } from './open-archives';

const CACHED_CHARACTERS = 8 << 20;

/** What scans have read, by entry. */
const scanned = new LRUCache<string, (SearchedPart & FoldedText)[]>({
  maxSize: CACHED_CHARACTERS,
  // One that is larger than the cache takes all of it, rather than be read again for each search.
  sizeCalculation: (texts) =>
    Math.min(
      CACHED_CHARACTERS,
      texts.reduce((sum, { text }) => sum + text.length + 100, 1),
    ),
});

export async function partsOf(file: ArchiveFile, item: Item): Promise<(SearchedPart & FoldedText)[]> {
  const key = `${keyOf(file)}\0${item.path}`;
  let parts = scanned.get(key);
  if (!parts) {
    const read = await searchedPartsAt(await documentsOf(file), item.index);
    scanned.set(key, (parts = read.map((part) => ({ ...part, ...foldedText(part.text) }))));
  }
  return parts;
}

/** The text of the document that a hit leads to. */
export const textOf = async (file: ArchiveFile, path: string): Promise<FoldedText | undefined> =>
  scanned.get(`${keyOf(file)}\0${fileOf(path)}`)?.find((part) => part.path === path) ??
  readHitText(await documentsOf(file), path);
