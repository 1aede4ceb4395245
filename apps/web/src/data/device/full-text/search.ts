import { readFullParts, searchedPart, unlessUnreadable } from '@postil/documents';
import { pause } from '@postil/network';
import { keywordsOf } from '@postil/retrieval';
import { parseQuery, snippetCutter } from '@postil/search';
import type { Item } from '@postil/zim';
import type { DeviceSearchOptions, DeviceSearchResults } from '../../archives/open-archive';
import type { DeviceArchive } from '../records';
import { buildIndex } from './build-index';
import { documentsOf } from './device-documents';
import { INDEX_FORMAT, indexState, readShard } from './index-store';
import { rank, type Wanted, wantedBy } from './rank';
import { placeOfId } from './segment';

/** Long enough to index a small archive. A large one answers from what is indexed so far. */
const WAIT_FOR_INDEX_MS = 5000;

const MOST_MENTIONS = 500;

const rankIn = (key: string, entries: number, wanted: Wanted): Promise<number[]> =>
  rank({ entries, readShard: (shard) => readShard(key, shard) }, wanted);

/** The paths of the pages that best match a page's title, by as much of the index as there is. It builds none. */
export async function pagesMentioning(record: DeviceArchive, path: string): Promise<string[]> {
  const [state, { archive }] = await Promise.all([indexState(record.key), documentsOf(record)]);
  const page = await archive.findItem(path);
  if (!page || state?.format !== INDEX_FORMAT) return [];
  const ranked = await rankIn(record.key, state.done, { keywords: keywordsOf(page.title) });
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

  const wanted = wantedBy(query);
  const ranked = await rankIn(key, done, { ...wanted, match });

  const documents = await documentsOf(record);
  const cut = snippetCutter(parseQuery(wanted.keywords.join(' ')).words);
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
