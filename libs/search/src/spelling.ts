import { distance } from 'fastest-levenshtein';
import { splitQuery } from './query';
import { isUnspaced, runsOf } from './words';

/** Shorter words are one slip away from too many others, and these from too many by a wrong letter. */
const SHORTEST = 4;
const TWO_SLIPS_FROM = 8;

export const mayBeMistyped = (word: string): boolean => word.length >= SHORTEST && !/\d/.test(word);

function isSwapped(a: string, b: string): boolean {
  const at = [...a].findIndex((letter, index) => letter !== b[index]);
  return a.slice(0, at) + a[at + 1] + a[at] + a.slice(at + 2) === b;
}

/** Whether `typed` could be a slip for `word`. People seldom get the first letter wrong. */
export function isSlipFor(typed: string, word: string): boolean {
  const allowed = typed.length >= TWO_SLIPS_FROM ? 2 : 1;
  if (typed[0] !== word[0] || Math.abs(typed.length - word.length) > allowed) return false;
  if (typed.length === SHORTEST && word.length === SHORTEST) return isSwapped(typed, word);
  return distance(typed, word) <= allowed || isSwapped(typed, word);
}

type Suggest = (start: string) => Promise<{ title: string }[]>;

/** The word of a title that a word could be a slip for. Titles are the only list of words that every archive has. */
export async function spellingInTitles(
  suggest: Suggest,
  word: string,
  stemOf = (each: string): string => each,
): Promise<string | undefined> {
  const typed = word.toLowerCase();
  for (const length of new Set([typed.length - 2, Math.ceil(typed.length / 2), 3])) {
    const titles = await suggest(typed.slice(0, Math.max(3, length)));
    const words = titles.flatMap(({ title }) => runsOf(title.toLowerCase()));
    const found = words.find((each) => isSlipFor(typed, each) || isSlipFor(stemOf(typed), stemOf(each)));
    if (found) return found;
  }
  return undefined;
}

/** With more hits than this, the words were surely meant. */
const FEW_HITS = 2;
const MAX_MENDED_WORDS = 4;

/** What is asked of an archive to mend a query. */
export interface Speller {
  /** How many articles have all of a query's words. */
  count(query: string): Promise<number>;
  /** The query with its slips mended. */
  correct(query: string): Promise<string | undefined>;
}

/** For an archive with no index of its own: a word that no article has is looked for among the titles. */
export const titleSpeller = (count: Speller['count'], suggest: Suggest): Speller => ({
  count,
  async correct(query) {
    const mended = new Map<string, string | undefined>();
    const words = runsOf(splitQuery(query).wanted).filter((word) => mayBeMistyped(word) && !isUnspaced(word));
    for (const word of words.slice(0, MAX_MENDED_WORDS))
      if ((await count(word)) === 0) mended.set(word, await spellingInTitles(suggest, word));
    return query.replace(/[\p{L}\p{N}\p{M}]+/gu, (word) => mended.get(word) ?? word);
  },
});

/** A query that found little, with its typing mistakes mended, if that finds more in one of these archives. */
export async function didYouMean(
  query: string,
  { total }: { total: number },
  spellers: Speller[],
): Promise<string | undefined> {
  for (const speller of total <= FEW_HITS ? spellers : []) {
    const mended = await speller.correct(query);
    if (mended && mended !== query && (await speller.count(mended)) > total) return mended;
  }
  return undefined;
}
