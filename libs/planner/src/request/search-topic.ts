import type { Documents } from '@postil/documents';
import {
  didYouMean,
  type Hits,
  openOwnIndex,
  readExcerpts,
  readHitText,
  refineHits,
  splitQuery,
  titleHits,
  withDefaults,
} from '@postil/search/archive';
import type { Item } from '@postil/zim';
import { resolveAll } from '../select/resolve-all';

/** Links lead on from each, so more would leave the subject behind. */
const TOPIC_HITS = 50;

/** The articles that a search stands for, best first. An archive with no index is searched by its titles. */
export async function bestHits(documents: Documents, query: string): Promise<Item[]> {
  const { archive } = documents;
  const index = await openOwnIndex(archive);
  const list = async (limit: number): Promise<Hits> => {
    if (index) return index.list(query, { limit, match: 'all' });
    const hits = await titleHits(documents, query);
    return { total: hits.length, hits };
  };
  // Articles of a remote archive cost much to fetch, so only quotation marks have any read.
  const phrases = splitQuery(query).phrases.length > 0;
  const { hits } = await refineHits(query, withDefaults({ limit: TOPIC_HITS, snippets: false, phrases }), {
    list,
    read: (some) => readExcerpts(query, some, (path) => readHitText(documents, path)),
    // A plan and its pack must find the same, however busy the machine is.
    checkMs: Infinity,
  });
  const entries = await archive.findEntries(hits.map(({ path }) => path));
  const items = await resolveAll(
    archive,
    hits.flatMap(({ path }) => entries.get(path) ?? []),
  );
  return items.filter((item) => item !== undefined);
}

/** For a search that found nothing. */
export async function mendings({ archive }: Documents, query: string): Promise<string[]> {
  const index = await openOwnIndex(archive);
  const mended = index && (await didYouMean(query, { total: 0 }, [index]));
  return mended ? [mended] : [];
}
