import { inverseFrequency, keywordsOf, termsOf } from '@postil/retrieval';
import { parseQuery, snippetCutter } from '@postil/search';
import type { Item } from '@postil/zim';
import type { DeviceSearchOptions, DeviceSearchResults } from '../../archives/open-archive';
import { pause } from '../../state/pause';
import { openStored } from '../open-device-archive';
import type { DeviceArchive } from '../records';
import { articleText } from './article-text';
import { buildIndex } from './build-index';
import { indexState, readShard } from './index-store';
import { INDEX_FORMAT, shardOf, weightsOf } from './segment';

/** Long enough to index a small archive. A large one answers from what is indexed so far. */
const WAIT_FOR_INDEX_MS = 5000;

/** A word after a minus sign leaves out the articles that have it. */
const UNWANTED = /(?:^|\s)-\S+/g;

const MOST_MENTIONS = 500;

interface Wanted extends Pick<DeviceSearchOptions, 'match'> {
  keywords: string[];
  unwanted?: string[];
}

/** The numbers of the entries that match, best first. */
async function rank(
  key: string,
  indexedPages: number,
  { keywords, unwanted = [], match }: Wanted,
): Promise<number[]> {
  const terms = [...new Set(keywords.flatMap(termsOf))];
  const scores = new Map<number, { score: number; terms: number }>();
  for (const term of terms) {
    const weights = weightsOf(term, await readShard(key, shardOf(term)));
    const rarity = inverseFrequency(weights.size, Math.max(indexedPages, weights.size));
    for (const [entry, weight] of weights) {
      const before = scores.get(entry) ?? { score: 0, terms: 0 };
      scores.set(entry, { score: before.score + rarity * weight, terms: before.terms + 1 });
    }
  }
  for (const term of unwanted) {
    for (const entry of weightsOf(term, await readShard(key, shardOf(term))).keys()) scores.delete(entry);
  }
  return [...scores]
    .filter(([, found]) => match === 'any' || found.terms === terms.length)
    .sort(([, a], [, b]) => b.score - a.score)
    .map(([entry]) => entry);
}

/** The paths of the pages that best match a page's title, by as much of the index as there is. It builds none. */
export async function pagesMentioning(record: DeviceArchive, path: string): Promise<string[]> {
  const [state, archive] = await Promise.all([indexState(record.key), openStored(record)]);
  const page = await archive.findItem(path);
  if (!page || state?.format !== INDEX_FORMAT) return [];
  const ranked = await rank(record.key, state.done, { keywords: keywordsOf(page.title) });
  const entries = await Promise.all(ranked.slice(0, MOST_MENTIONS).map((entry) => archive.entryAt(entry)));
  return entries.map((entry) => entry.path);
}

export async function searchOnDevice(
  record: DeviceArchive,
  query: string,
  { start = 0, limit = 10, match = 'all' }: DeviceSearchOptions = {},
): Promise<DeviceSearchResults> {
  const { key } = record;
  await Promise.race([
    buildIndex(record).catch(async (error: unknown) => {
      if (!(await indexState(key))) throw error;
    }),
    pause(WAIT_FOR_INDEX_MS),
  ]);
  const { done = 0, total = 1 } = (await indexState(key)) ?? {};

  const keywords = keywordsOf(query.replace(UNWANTED, ' '));
  const unwanted = termsOf(query.match(UNWANTED)?.join(' ') ?? '');
  const ranked = await rank(key, done, { keywords, unwanted, match });

  const archive = await openStored(record);
  const cut = snippetCutter(parseQuery(keywords.join(' ')).words);
  const hits: DeviceSearchResults['hits'] = [];
  for (const entry of ranked.slice(start, start + limit)) {
    const item = (await archive.entryAt(entry)) as Item;
    const snippet = cut(articleText(await archive.read(item), false));
    hits.push({ path: item.path, title: item.title, snippet });
  }
  return { total: ranked.length, hits, indexed: total === 0 ? 1 : done / total };
}
