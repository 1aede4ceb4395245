// How libzim and Xapian cut text into terms. A query must be cut in the same way.

/** libzim does this to a page before Xapian sees it. It also takes the vowels off Thai and Hindi, and makes が か. */
export const unaccent = (text: string): string =>
  text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '').normalize('NFC');

/** A script whose words cannot be told by spaces. Xapian can index it by its characters and their pairs. */
export interface Script {
  /** Its letters lie between these. */
  first: string;
  last: string;
  /** Korean has spaces, but a word carries its particles. Its beginning finds it, even in an index without pairs. */
  hasSpaces?: boolean;
  languages: string[];
}

const SCRIPTS: Script[] = [
  { first: '\u0e01', last: '\u0eff', languages: ['th', 'tha', 'lo', 'lao'] },
  { first: '\u1000', last: '\u109f', languages: ['my', 'mya'] },
  { first: '\u1780', last: '\u17ff', languages: ['km', 'khm'] },
  { first: '\u3005', last: '\u9fff', languages: ['zh', 'zho', 'yue', 'lzh', 'wuu', 'gan', 'ja', 'jpn'] },
  { first: '\uac00', last: '\ud7af', hasSpaces: true, languages: ['ko', 'kor'] },
];
/** Rare and full-width characters, which are indexed as Chinese is. */
const LIKE_CHINESE = '\\uf900-\\ufaff\\uff00-\\uffef\\u{20000}-\\u{2a6df}\\u{2f800}-\\u{2fa1f}';
const UNBROKEN = SCRIPTS.map(({ first, last }) => `${first}-${last}`).join('') + LIKE_CHINESE;
const IS_UNBROKEN = new RegExp(`^[${UNBROKEN}]`, 'u');
const RUNS = new RegExp(`[${UNBROKEN}]+|[^${UNBROKEN}]+`, 'gu');

export const scriptOfLanguage = (language: string): Script | undefined =>
  SCRIPTS.find(({ languages }) => languages.includes(language));

/** That of a word's first letter, if it is one of those above. */
export const scriptOf = (word: string): Script | undefined =>
  IS_UNBROKEN.test(word)
    ? (SCRIPTS.find(({ first, last }) => word[0]! >= first && word[0]! <= last) ?? scriptOfLanguage('zh'))
    : undefined;

/** A word in pieces, cut where it enters or leaves such a script. */
export const runsOf = (word: string): string[] => word.match(RUNS) ?? [];

const LETTER = '[\\p{L}\\p{M}\\p{N}\\p{Pc}]';
/** Xapian reads past these, so the two halves of a Persian word are one term. */
const INVISIBLE = '[\\u200b-\\u200d\\u2060\\ufeff]';
const BETWEEN_DIGITS = '(?<=\\p{Nd})[,.;\\u0589\\u060d\\u07f8\\u2044](?=\\p{Nd})';
const BETWEEN_LETTERS = "(?!(?<=\\p{Nd}).\\p{Nd})['’‛&·\\u05f4\\u2027]";
/** `don't`, `3.14`, `R&B` and `C++` are each one word. */
const WORD = new RegExp(
  `${LETTER}+(?:(?:${INVISIBLE}|${BETWEEN_DIGITS}|${BETWEEN_LETTERS})${LETTER}+)*(?:[+#]{1,3}(?![+#]|${LETTER}))?`,
  'gu',
);
const IS_INVISIBLE = new RegExp(INVISIBLE, 'g');

/** In lower case, but still with its accents. Xapian makes a plain i of İ. */
const tidy = (word: string): string =>
  word.normalize('NFC').replaceAll('İ', 'i').toLowerCase().replace(IS_INVISIBLE, '').replace(/[’‛]/g, "'");

export const wordsOf = (text: string): string[] => (text.match(WORD) ?? []).map(tidy).filter(unaccent);

export const replaceWords = (text: string, replace: (word: string) => string | undefined): string =>
  text.replace(WORD, (word) => replace(tidy(word)) ?? word);
