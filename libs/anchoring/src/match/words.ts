import type { Span } from '../quote';

/** A word, a sign or, in a script without spaces, a character. */
export interface Word extends Span {
  /** What is compared: the word less its case, accents and typography. */
  key: string;
}

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}\p{sc=Tibt}`;
const INVISIBLE = String.raw`\p{Default_Ignorable_Code_Point}`;
const WORD = new RegExp(
  [
    String.raw`[A-Za-z]+(?=[ -@\n])`, // The common case, without Unicode's tables.
    String.raw`\[\p{N}{1,3}\]`,
    String.raw`\p{N}+`,
    String.raw`(?:(?![${UNSPACED}])\p{L}[\p{M}${INVISIBLE}]*)+`,
    String.raw`\p{RI}{2}`,
    String.raw`[^\s${INVISIBLE}](?:[\p{M}\p{Emoji_Modifier}]|\u200d\p{Extended_Pictographic})*`,
  ].join('|'),
  'gu',
);

/** Accents, Hebrew points, Arabic vowels and the tatweel: editors add and drop them freely. */
const OPTIONAL_MARKS = new RegExp(
  String.raw`[\u0300-\u036f]|[\u0591-\u05bd]|[\u05bf\u05c1\u05c2]|\u0640|[\u064b-\u065f]|\u0670|${INVISIBLE}`,
  'gu',
);
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');

/** Footnotes are renumbered in every edition, so they all read alike. */
const FOOTNOTE = '[#]';

function keyOf(word: string): string {
  if (word.length > 2 && word[0] === '[') return FOOTNOTE;
  if (/^[ -~]+$/.test(word)) return word === "'" ? '"' : word.toLowerCase();
  if (/^[\p{Pi}\p{Pf}„‚′″]/u.test(word)) return '"';
  if (/^[\p{Pd}−]/u.test(word)) return '-';
  return word.normalize('NFKD').toLowerCase().replace(OPTIONAL_MARKS, '').normalize('NFC') || word;
}

export function* wordsOf(text: string): Generator<Word> {
  // Normalising is most of the work in any language but English, and words repeat.
  const keys = new Map<string, string>();
  for (const { 0: word, index } of text.matchAll(WORD)) {
    let key = keys.get(word);
    if (key === undefined) keys.set(word, (key = keyOf(word)));
    yield { key, start: index, end: index + word.length };
  }
}

export const isSign = (key: string): boolean => key === FOOTNOTE || /^\p{P}/u.test(key);

/** How much a word's agreement counts for, in any language: an ordinary word is worth about 1. */
export function weightOf(key: string): number {
  if (isSign(key)) return 0.15;
  if (IS_UNSPACED.test(key)) return /^\p{sc=Han}/u.test(key) ? 0.6 : 0.35;
  if (!/^\p{L}/u.test(key)) return 1;
  const letters = /^\p{sc=Hang}/u.test(key) ? key.length * 2.5 : key.length;
  return Math.min(1.2, 0.25 + 0.15 * letters);
}
