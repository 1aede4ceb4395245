import { isBookFile, kindOf, type Scope } from '@postil/documents';
import type { Item } from '@postil/zim';
import { bm25Weight, inverseFrequency } from '../bm25';
import { foldInPlace, patternOf } from '../find-words';
import { parseQuery } from '../query';
import type { Hits, SearchOptions } from '../results';
import { type ArchiveFile, documentsOf, entriesOf } from './open-archives';
import { partsOf } from './texts';

/** A word in the title counts as this many in the text. */
const TITLE_WEIGHT = 20;
/** Listing more pages than this would use up a limited time before any was read. */
export const MAX_LISTED_ENTRIES = 500_000;

export interface Scan {
  scope: Scope;
  maxMs: number;
  /** The entries of the PDFs and EPUBs to search. They have been read already. */
  books: number[];
}

const countIn = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Searches by reading every page. Those with a matching title come first, in case time runs out. */
export async function scanArchive(
  file: ArchiveFile,
  query: string,
  { start, limit, match }: Required<SearchOptions>,
  { scope, maxMs, books }: Scan,
): Promise<Hits> {
  const { words, excluded } = parseQuery(query);
  if (words.length === 0) return { total: 0, hits: [] };
  const deadline = performance.now() + maxMs;
  const documents = await documentsOf(file);
  const { archive } = documents;
  const wanted = words.map((word) => patternOf(word));
  const unwanted = excluded.map((word) => patternOf(word));
  const pagesWith = words.map(() => 0);
  const found: { path: string; title: string; page?: number; counts: number[]; length: number }[] = [];
  const read = { pages: 0, length: 0 };

  const visit = async (item: Item): Promise<void> => {
    for (const { path, title, page, name, folded } of await partsOf(file, item)) {
      const foldedName = foldInPlace(name);
      const count = (pattern: RegExp): number =>
        countIn(folded, pattern) + TITLE_WEIGHT * countIn(foldedName, pattern);
      const counts = wanted.map(count);
      counts.forEach((times, word) => (pagesWith[word]! += Math.sign(times)));
      read.pages++;
      read.length += folded.length;
      if ((match === 'all' ? counts.every(Boolean) : counts.some(Boolean)) && !unwanted.some(count))
        found.push({ path, title, ...(page && { page }), counts, length: folded.length });
    }
  };

  /** False if time ran out. */
  const visitPages = async (): Promise<boolean> => {
    const titled = new Set<number>();
    for (const typed of new Set([words.join(' '), ...(match === 'any' ? words : [])])) {
      for (const { path } of await documents.suggest(typed, 5)) {
        const item = await archive.findItem(path);
        if (!item || isBookFile(kindOf(item.mimeType, item.path))) continue;
        if (titled.has(item.index) || performance.now() > deadline) continue;
        titled.add(item.index);
        await visit(item);
      }
    }
    if (maxMs < Infinity && archive.header.entryCount > MAX_LISTED_ENTRIES) return false;
    const { entries, firstBook } = await entriesOf(documents, 'all');
    for (const index of entries.subarray(0, firstBook)) {
      if (performance.now() > deadline) return false;
      if (!titled.has(index)) await visit((await archive.entryAt(index)) as Item);
    }
    return true;
  };
  const partial = scope === 'all' && !(await visitPages());
  for (const index of books) await visit((await archive.entryAt(index)) as Item);

  const rarity = pagesWith.map((pages) => inverseFrequency(pages, read.pages));
  const ranked = found
    .map(({ counts, length, ...place }) => {
      const weights = counts.map((times) => bm25Weight(times, length, read.length / read.pages));
      const score = weights.reduce((sum, weight, word) => sum + rarity[word]! * weight, 0);
      return { ...place, score };
    })
    .sort((a, b) => b.score - a.score);
  const hits = ranked
    .slice(start, start + limit)
    .map((hit) => ({ ...hit, score: hit.score / ranked[0]!.score, snippet: [] }));
  return { total: ranked.length, hits, ...(partial && { partial }) };
}
