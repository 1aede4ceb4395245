import { type Item, suggestTitles } from '@postil/zim';
import { foldInPlace, patternOf } from '../find-words';
import { parseQuery } from '../query';
import type { Hits, SearchOptions } from '../results';
import { type ArchiveFile, archiveOf, pagesOf, textOf } from './open-archives';

/** BM25's usual constants. */
const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.75;
/** A word in the title counts as this many in the text. */
const TITLE_WEIGHT = 20;
/** Listing more pages than this would use up a limited time before any was read. */
const MAX_LISTED_ENTRIES = 500_000;

const countIn = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Searches by reading every page. Those with a matching title come first, in case time runs out. */
export async function scanArchive(
  file: ArchiveFile,
  query: string,
  { start, limit, match }: Required<SearchOptions>,
  maxMs: number,
): Promise<Hits> {
  const { words, excluded } = parseQuery(query);
  if (words.length === 0) return { total: 0, hits: [] };
  const deadline = performance.now() + maxMs;
  const archive = await archiveOf(file);
  const wanted = words.map((word) => patternOf(word));
  const unwanted = excluded.map((word) => patternOf(word));
  const pagesWith = words.map(() => 0);
  const found: { path: string; title: string; counts: number[]; length: number }[] = [];
  const read = { pages: 0, length: 0 };

  const visit = async (item: Item): Promise<void> => {
    const { folded } = await textOf(file, item.path, () => archive.readText(item));
    if (!folded) return;
    const title = foldInPlace(item.title);
    const count = (pattern: RegExp): number =>
      countIn(folded, pattern) + TITLE_WEIGHT * countIn(title, pattern);
    const counts = wanted.map(count);
    counts.forEach((times, word) => (pagesWith[word]! += Math.sign(times)));
    read.pages++;
    read.length += folded.length;
    if ((match === 'all' ? counts.every(Boolean) : counts.some(Boolean)) && !unwanted.some(count))
      found.push({ path: item.path, title: item.title, counts, length: folded.length });
  };

  const titled = new Set<number>();
  for (const typed of new Set([words.join(' '), ...(match === 'any' ? words : [])])) {
    for (const { path } of await suggestTitles(archive, typed, 5)) {
      const item = await archive.findItem(path);
      if (!item || titled.has(item.index) || performance.now() > deadline) continue;
      titled.add(item.index);
      await visit(item);
    }
  }
  let partial = maxMs < Infinity && archive.header.entryCount > MAX_LISTED_ENTRIES;
  for (const index of partial ? [] : await pagesOf(archive)) {
    if ((partial = performance.now() > deadline)) break;
    if (!titled.has(index)) await visit((await archive.entryAt(index)) as Item);
  }

  const rarity = pagesWith.map((pages) => Math.log(1 + (read.pages - pages + 0.5) / (pages + 0.5)));
  const ranked = found
    .map(({ path, title, counts, length }) => {
      const damping = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * length * read.pages) / read.length);
      const score = counts.reduce((sum, times, word) => sum + (rarity[word]! * times) / (times + damping), 0);
      return { path, title, score };
    })
    .sort((a, b) => b.score - a.score);
  const hits = ranked
    .slice(start, start + limit)
    .map((hit) => ({ ...hit, score: hit.score / ranked[0]!.score, snippet: [] }));
  return { total: ranked.length, hits, ...(partial && { partial }) };
}
