import { type Documents, readFullParts, searchedPart, unlessUnreadable } from '@postil/documents';
import { pause } from '@postil/network';
import {
  didYouMean,
  type Hit,
  isDamage,
  mergeHits,
  openOwnIndex,
  readExcerpts,
  readHitText,
  refineHits,
  type SearchOptions,
  type Speller,
  TextRanker,
  titleHits,
  titleSpeller,
  type Wanted,
  withBookHits,
  withDefaults,
} from '@postil/search/archive';
import type { Item } from '@postil/zim';
import type { DeviceSearchResults, OpenArchive } from '../../archives/open-archive';
import type { DeviceArchive } from '../records';
import { buildIndex, scopeToIndex } from './build-index';
import { documentsOf } from './device-documents';
import { fetchedTexts } from './fetched-texts';
import { INDEX_FORMAT, indexState, readShard } from './index-store';
import { rank, wantedBy } from './rank';
import { placeOfId } from './segment';

/** Long enough to index a small archive. A large one answers from what is indexed so far. */
const WAIT_FOR_INDEX_MS = 5000;

const MOST_MENTIONS = 500;

async function hitOf(documents: Documents, id: number): Promise<Pick<Hit, 'path' | 'title' | 'page'>> {
  const { entry, part } = placeOfId(id);
  const document = await documents.of((await documents.archive.entryAt(entry)) as Item);
  const parts = id === entry ? undefined : await unlessUnreadable(readFullParts(documents, document));
  const found = parts?.[part] && searchedPart(document, parts, part);
  const { path, title } = found ?? document;
  return { path, title, page: found?.page };
}

/** By as much as there is of the index that the device builds. */
async function listBuilt(
  key: string,
  documents: Documents,
  query: string,
  { limit, match }: Wanted,
): Promise<DeviceSearchResults> {
  const state = await indexState(key);
  if (state?.format !== INDEX_FORMAT) return { total: 0, hits: [], isIndexing: true };
  const index = { entries: state.done, readShard: (shard: number) => readShard(key, shard) };
  const ranked = await rank(index, { ...wantedBy(query), match });
  const hits: Hit[] = [];
  for (const id of ranked.slice(0, limit))
    hits.push({ ...(await hitOf(documents, id)), score: 20 / (20 + hits.length), snippet: [] });
  return { total: ranked.length, hits, isIndexing: state.done < state.total };
}

/** The paths of the pages that best match a page's title, by whatever index there is. It builds none. */
export async function pagesMentioning(record: DeviceArchive, path: string): Promise<string[]> {
  const documents = await documentsOf(record);
  const page = await documents.archive.findItem(path);
  if (!page) return [];
  const wanted: Wanted = { limit: MOST_MENTIONS, match: 'all' };
  const own = await unlessUnreadable(
    openOwnIndex(documents.archive).then((index) => index?.list(page.title, wanted)),
  );
  return (own ?? (await listBuilt(record.key, documents, page.title, wanted))).hits.map((hit) => hit.path);
}

/** By the archive's own index, with a built one for its books; or else by a built one alone; or else by titles. */
async function listStored(
  record: DeviceArchive,
  query: string,
  wanted: Wanted,
  signal?: AbortSignal,
): Promise<DeviceSearchResults> {
  const documents = await documentsOf(record);
  let isDamaged = false;
  const own = await openOwnIndex(documents.archive)
    .then((index) => index?.list(query, wanted, signal))
    .catch((error: unknown) => {
      if (!isDamage(error)) throw error;
      return void (isDamaged = true);
    });
  const scope = await scopeToIndex(record);
  if (!own && scope !== 'all') {
    const hits = await titleHits(documents, query);
    return { total: hits.length, hits, isTitlesOnly: true, isDamaged };
  }
  // With nothing to index, this frees the room of an index that was built before.
  const building = buildIndex(record).catch(async (error: unknown) => {
    if (!own && !(await indexState(record.key))) throw error;
  });
  if (!scope) return own!;
  if (scope === 'all' || !own?.hits.length) await Promise.race([building, pause(WAIT_FOR_INDEX_MS)]);
  const built = await listBuilt(record.key, documents, query, wanted);
  if (own && scope === 'books') return withBookHits(own, built, query, wanted.limit);
  return own && built.isIndexing ? { ...own, lacksWords: false, isIndexing: true } : { ...built, isDamaged };
}

export async function searchOnDevice(
  record: DeviceArchive,
  archive: OpenArchive,
  query: string,
  { signal, ...given }: SearchOptions & { signal?: AbortSignal } = {},
): Promise<DeviceSearchResults> {
  const options = withDefaults(given);
  const [documents, fetched] = await Promise.all([documentsOf(record), fetchedTexts(record, archive)]);
  const list = async (typed: string, wanted: Wanted): Promise<DeviceSearchResults> => {
    const stored = await listStored(record, typed, wanted, signal);
    const ranker = new TextRanker(typed, wanted.match);
    for (const part of fetched) ranker.add(part);
    const beside = ranker.best(wanted.limit);
    const hits = mergeHits([beside.hits, stored.hits], typed, wanted.limit);
    return { ...stored, total: stored.total + beside.total, hits };
  };
  const textOf = async (path: string): ReturnType<typeof readHitText> =>
    fetched.find((part) => part.path === path) ?? readHitText(documents, path);
  const found = await refineHits(query, options, {
    list: (limit) =>
      list(query, { limit, match: options.match, quickTitles: !options.snippets && !options.phrases }),
    read: (hits) => readExcerpts(query, hits, textOf, signal),
  });
  if (!options.snippets || found.isIndexing || found.isTitlesOnly || found.isDamaged) return found;
  const count: Speller['count'] = async (typed) => (await list(typed, { limit: 5, match: 'all' })).total;
  const { correct } = (await openOwnIndex(documents.archive)) ?? titleSpeller(count, archive.suggest);
  return { ...found, didYouMean: await unlessUnreadable(didYouMean(query, found, [{ count, correct }])) };
}
