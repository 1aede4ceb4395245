import { foldText } from '@postil/zim';

/** The scripts that are written without spaces, as the inside of a character class. */
export const UNSPACED =
  '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}ー';
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');
const RUNS = new RegExp(`[${UNSPACED}]+|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, 'gu');
/** Longer than any word, and well within what PostgreSQL takes as one. */
const MAX_WORD_LENGTH = 100;

export const isUnspaced = (word: string): boolean => IS_UNSPACED.test(word);

/** Korean has spaces, but joins particles to every word, so a word is matched by its start. */
export const isKorean = (word: string): boolean => /^[가-힣]/.test(word);

/** Each word, or each run of a script without spaces. */
export const runsOf = (text: string): string[] => text.match(RUNS) ?? [];

/** Overlapping pairs of characters, which find any word in a run with no dictionary. */
export function pairsOf(run: string): string[] {
  const characters = [...run];
  return characters.map((character, at) => character + (characters[at + 1] ?? ''));
}

/** Text as an index takes it: folded words with one space between them. */
export const indexWords = (text: string): string =>
  runsOf(foldText(text))
    .flatMap((run) => (isUnspaced(run) ? pairsOf(run) : run.length > MAX_WORD_LENGTH ? [] : run))
    .join(' ');
