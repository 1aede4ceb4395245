import { foldText } from '@postil/zim';
import type { Excerpt } from './excerpt';
import { finderOf, foldInPlace } from './find-words';
import { parseQuery } from './query';
import type { Hit, Hits, SearchOptions } from './results';
import { runsOf } from './words';

/** So many of the best hits are put in order again. Each must be read for that, as a page of results is for its snippets. */
const REORDERED = 25;
/** The search for a quoted phrase gives up after reading this many articles. */
const MAX_CHECKED = 1000;
const CHECK_MS = 5000;

type Listed<Each> = Omit<Hits, 'hits'> & { hits: Each[] };

export interface Searcher<Found extends Listed<Hit>> {
  /** The best `limit` hits by their words alone. A longer list must start with a shorter one. */
  list(limit: number): Promise<Found>;
  /** One for each hit. */
  read(hits: Found['hits']): Promise<Excerpt[]>;
  /** How long a quoted phrase is looked for. */
  checkMs?: number;
}

/**
 * A page of hits, made better than an index can: no index that Postil reads knows where in an article a word stands.
 * The article of the query's name leads, then those with its words as a phrase, and quotation marks are obeyed.
 */
export async function refineHits<Found extends Listed<Hit>>(
  query: string,
  { start, limit, match, snippets, phrases }: Required<SearchOptions>,
  searcher: Searcher<Found>,
): Promise<Found & Pick<Hits, 'unchecked'>> {
  const { inOrder, quoted } = parseQuery(query);
  const end = start + limit;
  const excerpts = new Map<Hit, Excerpt>();
  const read = async (hits: Hit[]): Promise<void> => {
    const unread = hits.filter((hit) => !excerpts.has(hit));
    if (unread.length > 0)
      (await searcher.read(unread)).forEach((each, at) => excerpts.set(unread[at]!, each));
  };
  const meeting = async (hits: Hit[]): Promise<Hit[]> => {
    await read(hits);
    return hits.filter((hit) => excerpts.get(hit)!.meetsQuotes);
  };

  // A question's words are in no telling order.
  const reordered = match === 'all' ? REORDERED : 0;
  const count = Math.max(end, reordered);
  const found = await (phrases && quoted.length > 0
    ? listQuoted(searcher, meeting, count)
    : searcher.list(count));
  const best = start < reordered ? found.hits.slice(0, reordered) : [];
  if (phrases && inOrder.length > 1) await read(best);

  const [name, findPhrase] = [inOrder.join(''), finderOf(inOrder.length > 1 ? inOrder : [])];
  const tierOf = (hit: Hit): number => {
    if (runsOf(foldText(hit.title)).join('') === name) return 0;
    if (findPhrase(foldInPlace(hit.title), 1).length > 0 && !hit.page) return 1;
    return excerpts.get(hit)?.hasPhrase ? 2 : 3;
  };
  const tiers = new Map(best.map((hit) => [hit, tierOf(hit)]));
  best.sort((a, b) => tiers.get(a)! - tiers.get(b)!);
  const page = [...best, ...found.hits.slice(best.length)].slice(start, end);
  if (snippets) await read(page);
  const hits = page.map((hit, at) => {
    const { snippet = [], wordCount } = (snippets && excerpts.get(hit)) || {};
    // A score belongs to a place in the list, so that scores still fall.
    return { ...hit, score: found.hits[start + at]!.score, snippet, ...(wordCount && { wordCount }) };
  });
  return { ...found, hits };
}

/** Reads down the list until `count` hits have the quoted phrases, and one more shows that there is a next page. */
async function listQuoted<Found extends Listed<Hit>>(
  { list, checkMs = CHECK_MS }: Searcher<Found>,
  meeting: (hits: Hit[]) => Promise<Hit[]>,
  count: number,
): Promise<Found> {
  let listed = await list(2 * REORDERED);
  let hasAll = listed.hits.length < 2 * REORDERED;
  const deadline = performance.now() + checkMs;
  const hits: Hit[] = [];
  let checked = 0;
  while (hits.length <= count && checked < MAX_CHECKED && performance.now() < deadline) {
    if (checked >= listed.hits.length) {
      if (hasAll) break;
      const longer = Math.min(4 * checked, MAX_CHECKED);
      listed = await list(longer);
      hasAll = listed.hits.length < longer;
    }
    const batch = listed.hits.slice(checked, checked + REORDERED);
    hits.push(...(await meeting(batch)));
    checked += batch.length;
  }
  const left = Math.max(0, (hasAll ? listed.hits.length : listed.total) - checked);
  if (hits.length > count)
    return { ...listed, hits, total: hits.length + Math.round((left * hits.length) / checked) };
  return { ...listed, hits, total: hits.length, ...(left > 0 && { unchecked: left }) };
}
