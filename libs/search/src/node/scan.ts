import { isBookFile, kindOf, type Scope } from '@postil/documents';
import type { Item } from '@postil/zim';
import { parseQuery } from '../query';
import type { Hits, Wanted } from '../results';
import { TextRanker } from '../text-ranker';
import { type ArchiveFile, documentsOf, entriesOf } from './open-archives';
import { partsOf } from './texts';

/** Listing more pages than this would use up a limited time before any was read. */
export const MAX_LISTED_ENTRIES = 500_000;

export interface Scan {
  scope: Scope;
  maxMs: number;
  /** The entries of the PDFs and EPUBs to search. They have been read already. */
  books: number[];
}

/** Searches by reading every page. Those with a matching title come first, in case time runs out. */
export async function scanArchive(
  file: ArchiveFile,
  query: string,
  { limit, match }: Wanted,
  { scope, maxMs, books }: Scan,
): Promise<Hits> {
  const { words } = parseQuery(query);
  if (words.length === 0) return { total: 0, hits: [] };
  const deadline = performance.now() + maxMs;
  const documents = await documentsOf(file);
  const { archive } = documents;
  const ranker = new TextRanker(query, match);
  const visit = async (item: Item): Promise<void> => {
    for (const part of await partsOf(file, item)) ranker.add(part);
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
  return { ...ranker.best(limit), ...(partial && { partial }) };
}
