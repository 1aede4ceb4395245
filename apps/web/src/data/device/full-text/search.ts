import { readFullParts, searchedPart, unlessUnreadable } from '@postil/documents';
import { pause } from '@postil/network';
import { inverseFrequency, keywordsOf, termsOf } from '@postil/retrieval';
import { parseQuery, snippetCutter } from '@postil/search';
import type { Item } from '@postil/zim';
import type { DeviceSearchOptions, DeviceSearchResults } from '../../archives/open-archive';
import type { DeviceArchive } from '../records';
import { buildIndex } from './build-index';
import { documentsOf } from './device-documents';
import { INDEX_FORMAT, indexState, readShard } from './index-store';
import { placeOfId, shardOf, weightsOf } from './segment';

/** Long enough to index a small archive. A large one answers from what is indexed so far. */
const WAIT_FOR_INDEX_MS = 5000;

/** A word after a minus sign leaves out the articles that have it. */
const UNWANTED = /(?:^|\s)-\S+/g;

const MOST_MENTIONS = 500;

interface Wanted extends Pick<DeviceSearchOptions, 'match'> {
  keywords: string[];
  unwanted?: string[];
}

/** The numbers of the pages that match, best first. */
async function rank(
  key: string,
  indexedPages: number,
  { keywords, unwanted = [], match }: Wanted,
): Promise<number[]> {
  const terms = [...new Set(keywords.flatMap(termsOf))];
  const scores = new Map<number, { score: number; terms: number }>();
  const lists = [];
  for (const term of terms) lists.push(weightsOf(term, await readShard(key, shardOf(term))));
  const commonest = Math.max(0, ...lists.map(({ size }) => size));
  // One entry may be a book of many pages.
  const pages = commonest > indexedPages ? 2 * commonest : indexedPages;
  for (const weights of lists) {
    const rarity = inverseFrequency(weights.size, pages);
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
  const [state, { archive }] = await Promise.all([indexState(record.key), documentsOf(record)]);
  const page = await archive.findItem(path);
  if (!page || state?.format !== INDEX_FORMAT) return [];
  const ranked = await rank(record.key, state.done, { keywords: keywordsOf(page.title) });
  const entries = await Promise.all(
    ranked.slice(0, MOST_MENTIONS).map((id) => archive.entryAt(placeOfId(id).entry)),
  );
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

  const documents = await documentsOf(record);
  const cut = snippetCutter(parseQuery(keywords.join(' ')).words);
  const hits: DeviceSearchResults['hits'] = [];
  for (const { entry, part } of ranked.slice(start, start + limit).map(placeOfId)) {
    const document = await documents.of((await documents.archive.entryAt(entry)) as Item);
    const parts = await unlessUnreadable(readFullParts(documents, document));
    const found = parts?.[part] && searchedPart(document, parts, part);
    const { path, title } = found ?? document;
    hits.push({ path, title, page: found?.page, snippet: cut(found?.text ?? '') });
  }
  return { total: ranked.length, hits, indexed: total === 0 ? 1 : done / total };
}
