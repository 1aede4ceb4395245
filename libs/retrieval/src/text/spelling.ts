import { distance } from 'fastest-levenshtein';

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
