// libzim can be built with Xapian 2, which has Snowball 3's stemmers, and an index does not say which it was.

/** Xapian 2 stems these for the first time, or in a new way. */
const STEMMED_ANEW = 'el ell eo epo et est hi hin nl nld pl pol sr srp yi yid'.split(' ');

/** In these languages it only takes off a few more endings. */
const NEW_ENDINGS: [string[], RegExp][] = [
  [['de', 'deu'], /(?:erin|erinnen|ete?[nmrs]?|(?<=l)ns?)$/],
  [['es', 'spa'], /(?:a|(?<=u))cion$/],
  [['fr', 'fra'], /(?:(?<=ou)x|aise?s?)$/],
  [['sv', 'swe'], /ets?$/],
  [['tr', 'tur'], /'.*/],
];
const LEAST_STEM_LETTERS = 3;
const MAX_ENDING_LETTERS = 6;

export const mayBeStemmedAnew = (language: string): boolean => STEMMED_ANEW.includes(language);

export function withoutNewEnding(word: string, language: string): string {
  const ending = NEW_ENDINGS.find(([languages]) => languages.includes(language))?.[1];
  const stem = ending ? word.replace(ending, '') : word;
  return stem.length >= LEAST_STEM_LETTERS ? stem : word;
}

/** What an unknown stemmer may have left of `word`, the longest first. */
export const beginningsOf = (word: string): string[] =>
  Array.from({ length: MAX_ENDING_LETTERS }, (_, cut) => word.slice(0, -cut - 1)).filter(
    ({ length }) => length >= LEAST_STEM_LETTERS,
  );
