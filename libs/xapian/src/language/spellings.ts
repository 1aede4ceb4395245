import { unaccent } from './words';

// Unaccenting leaves some letters apart that writers and keyboards mix up, so an index may hold a word in several ways.

/** Persian and Arabic keyboards have different codes for yeh and kaf. */
const ARABIC = ['یيى', 'کك'];
/** libzim lowers I as English does, so that "Işık" is indexed as "isık", and "ışık" as "ısık". */
const DOTLESS = 'iı';
const HAS_DOTLESS = ['tr', 'tur', 'az', 'aze', 'crh', 'gag', 'kaa'];
const ZEROS = [0x30, 0x660, 0x6f0];
const HAS_EASTERN_DIGITS = ['ar', 'ara', 'arz', 'fa', 'fas', 'ur', 'urd', 'ps', 'pus', 'ckb'];
/** Letters of their own, which people type plainly on a foreign keyboard. */
const STROKED = ['oø', 'lł', 'dđ', 'hħ', DOTLESS];
const MAX_MIXED_SPELLINGS = 32;

/** With each letter in turn replaced by those that are like it. A long word has too many, so its end is all alike. */
function mixed(word: string, alike: string[]): string[] {
  let spellings = [''];
  for (const [at, letter] of [...word].entries()) {
    const letters = [...(alike.find((group) => group.includes(letter)) ?? letter)];
    if (spellings.length * letters.length > MAX_MIXED_SPELLINGS) {
      const end = [...word].slice(at);
      const endIn = (way: number): string =>
        end.map((next) => alike.find((group) => group.includes(next))?.[way] ?? next).join('');
      return spellings.flatMap((start) => [start + end.join(''), start + endIn(0), start + endIn(1)]);
    }
    spellings = spellings.flatMap((start) => letters.map((next) => start + next));
  }
  return spellings;
}

const withDigitsFrom = (zero: number, word: string): string =>
  word.replace(/[0-9٠-٩۰-۹]/g, (digit) => String.fromCharCode(zero + (digit.charCodeAt(0) % 16)));

/** The ways in which an index may hold `word`. A scraper that hands libzim its own text leaves the accents on. */
export function spellingsOf(word: string, language: string): string[] {
  const plain = unaccent(word);
  const alike = HAS_DOTLESS.includes(language) || plain.includes('ı') ? [...ARABIC, DOTLESS] : ARABIC;
  const zeros = HAS_EASTERN_DIGITS.includes(language) ? ZEROS : ZEROS.slice(0, 1);
  const numbers = zeros.map((zero) => withDigitsFrom(zero, plain));
  return [...new Set([plain, word, ...mixed(plain.replaceAll('ـ', ''), alike), ...numbers])].filter(Boolean);
}

/** Worth trying only if the word is not there as it was typed: "łodz" for "lodz". */
export const strokedSpellingsOf = (word: string): string[] => mixed(unaccent(word), STROKED);

/** One form for all the spellings of a word. */
export const plainest = (word: string): string =>
  withDigitsFrom(0x30, unaccent(word).replaceAll('ـ', '')).replace(
    /\P{ASCII}/gu,
    (letter) => [...ARABIC, ...STROKED].find((group) => group.includes(letter))?.[0] ?? letter,
  );
