import { fileOf } from '@postil/documents/core';
import { foldText } from '@postil/zim';
import { parseQuery } from './query';
import type { Hit, Hits } from './results';
import { runsOf } from './words';

/**
 * One list from several archives' lists, each of which keeps its order. Scores of different indexes do not
 * compare, so the title decides between hits that stand equally high in theirs.
 */
export function mergeHits<Each extends Pick<Hit, 'title' | 'score'>>(
  lists: Each[][],
  query: string,
  count: number,
): Each[] {
  const words = new Set(parseQuery(query).words);
  const worthOf = (hit: Each | undefined): number => {
    if (!hit) return -Infinity;
    const title = runsOf(foldText(hit.title));
    return hit.score + title.filter((word) => words.has(word)).length / Math.max(1, title.length, words.size);
  };
  const heads = lists.map((list) => ({ list, next: 0, worth: worthOf(list[0]) }));
  const merged: Each[] = [];
  while (merged.length < count && heads.length > 0) {
    const best = heads.reduce((a, b) => (b.worth > a.worth ? b : a));
    if (best.worth === -Infinity) break;
    merged.push(best.list[best.next++]!);
    best.worth = worthOf(best.list[best.next]);
  }
  return merged;
}

/** An archive's own index may know a PDF or an EPUB as a whole. A hit on one of its pages says more. */
export function withBookHits(own: Hits, inBooks: Hits, query: string, count: number): Hits {
  const files = new Set(inBooks.hits.map(({ path }) => fileOf(path)));
  const others = own.hits.filter(({ path }) => !files.has(path));
  return {
    ...inBooks,
    total: own.total - (own.hits.length - others.length) + inBooks.total,
    hits: mergeHits([others, inBooks.hits], query, count),
  };
}
