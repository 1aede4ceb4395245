import { LRUCache } from 'lru-cache';
import { xapianQuery } from '../query';
import type { Hits, SearchOptions } from '../results';
import { type ArchiveFile, keyOf } from './open-archives';

/** The little of `@openzim/libzim` that is used here. It is optional, so its own types may be absent. */
interface Binding {
  Archive: new (file: string) => NativeArchive;
  Searcher: new (archive: NativeArchive) => Searcher;
}

interface NativeArchive {
  hasFulltextIndex(): boolean;
  getEntryByPath(path: string): { getItem(follow: boolean): { data: { data: Buffer } } };
}

interface Searcher {
  search(query: string): {
    estimatedMatches: number;
    getResults(start: number, count: number): Iterable<{ path: string; title: string; score: number }>;
  };
}

const PACKAGE = '@openzim/libzim';
const MAX_OPEN_ARCHIVES = 256;

let binding: Promise<Binding | undefined> | undefined;
const opened = new LRUCache<string, { archive?: NativeArchive; searcher?: Searcher }>({
  max: MAX_OPEN_ARCHIVES,
});

async function open(file: ArchiveFile): Promise<{ archive?: NativeArchive; searcher?: Searcher }> {
  const libzim = await (binding ??= import(PACKAGE).catch(() => undefined));
  let native = opened.get(keyOf(file));
  if (!native && libzim) {
    try {
      const archive = new libzim.Archive(file.location.replace(/(?<=\.zim)aa$/i, ''));
      native = archive.hasFulltextIndex() ? { archive, searcher: new libzim.Searcher(archive) } : {};
      // An index that this Xapian cannot read shows only now.
      void native.searcher?.search('a').estimatedMatches;
    } catch {
      native = {};
    }
    opened.set(keyOf(file), native);
  }
  return native ?? {};
}

export const hasIndex = async (file: ArchiveFile): Promise<boolean> =>
  (await open(file)).searcher !== undefined;

/** Undefined without the binding, or without an index that it can read. */
export async function queryIndex(
  file: ArchiveFile,
  query: string,
  { start, limit, match }: Required<SearchOptions>,
): Promise<Hits | undefined> {
  const { searcher } = await open(file);
  if (!searcher) return undefined;
  const terms = xapianQuery(query, match);
  if (!terms) return { total: 0, hits: [] };
  const search = searcher.search(terms);
  const found = Array.from(search.getResults(start, limit), ({ path, title, score }) => ({
    path,
    title,
    score,
  }));
  // With any word allowed, even the best hit may lack some and score low.
  const best = (start === 0 ? found : [...search.getResults(0, 1)])[0]?.score || 100;
  const hits = found.map((hit) => ({ ...hit, score: hit.score / best, snippet: [] }));
  const isLastPage = hits.length > 0 && hits.length < limit;
  const atLeast = hits.length > 0 ? start + hits.length : 0;
  return { total: isLastPage ? atLeast : Math.max(search.estimatedMatches, atLeast), hits };
}

/** libzim unpacks a cluster only as far as the page, so where it has the archive open, it is the quicker reader. */
export function readIfOpen(file: ArchiveFile, path: string): Uint8Array | undefined {
  return opened.get(keyOf(file))?.archive?.getEntryByPath(path).getItem(true).data.data;
}
