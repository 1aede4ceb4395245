import { type Documents, hasTranscripts } from '@postil/documents';
import { TextIndex } from '@postil/xapian';
import { type Archive, ZimError } from '@postil/zim';
import { splitQuery } from '../query';
import type { Hit, Hits, Wanted } from '../results';
import type { Speller } from '../spelling';

/** The full-text index that an archive carries. */
export interface OwnIndex extends Speller {
  /**
   * Older indexes of Chinese, Japanese and Thai have lost every long sentence, and none has what is said in a video.
   * Reading the pages then finds more.
   */
  lacksWords: boolean;
  list(query: string, wanted: Wanted, signal?: AbortSignal): Promise<Hits>;
}

export const isDamage = (error: unknown): error is ZimError =>
  error instanceof ZimError && error.kind === 'damaged';

/** Undefined if the archive has none. It is cheap to call again. */
export async function openOwnIndex(archive: Archive): Promise<OwnIndex | undefined> {
  const index = await TextIndex.open(archive);
  if (!index) return undefined;
  const lacksWords = !(await index.covers()) || (await hasTranscripts(archive));
  const list: OwnIndex['list'] = async (query, wanted, signal) => {
    const { wanted: words, unwanted: excluded } = splitQuery(query);
    const { total, hits } = await index.search({ words, excluded }, { ...wanted, signal });
    return {
      total,
      lacksWords,
      hits: hits.map(({ path, title, score }) => ({ path, title, score, snippet: [] })),
    };
  };
  return {
    lacksWords,
    list,
    count: async (query) => (await list(query, { limit: 5, match: 'all' })).total,
    correct: (query) => index.correct(query),
  };
}

const TITLE_HITS = 20;

/** All that can be found with no index of the text. */
export async function titleHits(documents: Pick<Documents, 'suggest'>, query: string): Promise<Hit[]> {
  const titles = await documents.suggest(splitQuery(query).wanted, TITLE_HITS);
  return titles.map(({ path, title }) => ({ path, title, score: 1, snippet: [] }));
}
