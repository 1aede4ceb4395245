import { compareText } from './bytes';

/** Letters that people type plainly but that Unicode does not take apart. */
const PLAIN: Record<string, string> = {
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
  // Persian's yeh and kaf, which many keyboards type as Arabic's.
  ی: 'ي',
  ک: 'ك',
  _: ' ',
  '’': "'",
  '–': '-',
};
const NOT_PLAIN = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');
/** Accents, and the optional vowel marks of Hebrew and Arabic. Marks in Indic scripts are letters, and stay. */
const OPTIONAL_MARKS = /(?=\p{M})[\u0300-\u036f\u0591-\u05c7]|[\u064b-\u065f]/gu;

/** Text without its case and accents, for comparing. */
export const foldText = (text: string): string =>
  text
    .toLowerCase()
    .normalize('NFD')
    .replace(OPTIONAL_MARKS, '')
    .normalize('NFC')
    .replace(NOT_PLAIN, (letter) => PLAIN[letter]!);

let spellings: Map<string, string[]> | undefined;
/** The alphabets with case or accents, and punctuation, all lie below this. */
const LAST_FOLDED = 0x2020;

/** The characters that fold to `letter`, in the order of a title list. */
export function spellingsOf(letter: string): string[] {
  if (!spellings) {
    spellings = new Map();
    for (let code = 0x20; code < LAST_FOLDED; code++) {
      const character = String.fromCodePoint(code);
      const folded = foldText(character);
      spellings.set(folded, [...(spellings.get(folded) ?? []), character]);
    }
  }
  return [...new Set([letter, ...(spellings.get(letter) ?? [])])].sort(compareText);
}
