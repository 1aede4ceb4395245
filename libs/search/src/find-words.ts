import { foldText } from '@postil/zim';
import { isKorean, isUnspaced, UNSPACED } from './words';

/** The letters that may fold to another. */
const [FIRST_FOLDED, LAST_FOLDED] = [0xc0, 0x1fff];
/** By character code, and 0 until it is first met. */
const folded = new Uint16Array(LAST_FOLDED + 1);
const CODES_AT_ONCE = 8192;

function foldCode(code: number): number {
  const plain = foldText(String.fromCharCode(code));
  return plain.length === 1 ? plain.charCodeAt(0) : code;
}

/** Folds case and accents, but only where that moves nothing, so that a position holds in both texts. */
export function foldInPlace(text: string): string {
  if (!/[\u00c0-\u1fff]/.test(text)) return text.toLowerCase();
  // In most alphabets that is every letter, too many for `replace` to call back for each.
  let result = '';
  for (let start = 0; start < text.length; start += CODES_AT_ONCE) {
    const codes = new Array<number>(Math.min(CODES_AT_ONCE, text.length - start));
    for (let at = 0; at < codes.length; at++) {
      const code = text.charCodeAt(start + at);
      codes[at] = code < FIRST_FOLDED || code > LAST_FOLDED ? code : (folded[code] ||= foldCode(code));
    }
    result += String.fromCharCode(...codes);
  }
  return result.toLowerCase();
}

export interface Match {
  start: number;
  end: number;
}

/**
 * Which endings a word may have in the text. `any` finds what an index matched by its stemmer. These are matched by
 * hand, because compiling an expression with Unicode's classes for each word takes longer than a whole search.
 */
export type Endings = 'none' | 'usual' | 'any';

const IN_WORD = `(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}]`;
const AFTER_LETTER = new RegExp(`(?<=${IN_WORD})`, 'uy');
const REST_OF_WORD = new RegExp(`(?:${IN_WORD})*`, 'uy');
/** Marks that folding in place leaves standing, such as Arabic vowels, may follow any letter. */
const MARKS = /\p{M}*/uy;
/** Persian also writes a non-joiner inside a word, which people often do not type. */
const BETWEEN_LETTERS = /[\p{M}\u200c]*/uy;
/** Between the words of a phrase. A line break ends a paragraph, and so a phrase. */
const GAP = /[^\p{L}\p{N}\n]{0,8}/uy;
const ENGLISH_ENDING = /(?<=[a-z]{3})(?:ing|ed|es|(?<!s)s|e)$/;
const SHORT_ENDING = /^(?:\p{L}\p{M}*){0,4}$/u;

/** Where a sticky expression's match from `at` ends, or -1. */
function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

interface Word {
  /** What every match starts with. */
  lead: string;
  /** Where a match that starts at `at` ends, or -1. */
  endFrom(text: string, at: number): number;
}

function stemOf(word: string, endings: Endings): [stem: string, ending: RegExp] {
  const letters = [...word];
  if (endings === 'usual' && /^[a-z\d]+$/.test(word))
    return [word.replace(ENGLISH_ENDING, ''), /^\D{3}/.test(word) ? /^(?:ing|ed|es|s|e)?$/ : /^$/];
  if (isKorean(word)) return [word, SHORT_ENDING];
  if (endings === 'none' || (endings === 'usual' && letters.length <= 3)) return [word, /^$/];
  return [letters.slice(0, Math.max(4, letters.length - 2)).join(''), SHORT_ENDING];
}

function wordOf(word: string, endings: Endings): Word {
  if (isUnspaced(word))
    return { lead: word, endFrom: (text, at) => (text.startsWith(word, at) ? at + word.length : -1) };
  const [stem, ending] = stemOf(word, endings);
  const letters = [...stem];
  return {
    lead: /^[a-z\d]+$/.test(stem) ? stem : letters[0]!,
    endFrom(text, start) {
      let at = start;
      for (const letter of letters) {
        if (at > start && !text.startsWith(letter, at)) at = endOf(BETWEEN_LETTERS, text, at);
        if (!text.startsWith(letter, at)) return -1;
        at += letter.length;
      }
      if (endOf(AFTER_LETTER, text, start) >= 0) return -1;
      at = endOf(MARKS, text, at);
      const end = endOf(REST_OF_WORD, text, at);
      return ending.test(text.slice(at, end)) ? end : -1;
    },
  };
}

/** Gives the first `most` matches in text that was folded in place. */
export type Finder = (text: string, most?: number) => Match[];

/** Finds one folded word of a query, or several in a row. */
export function finderOf(words: string[], endings: Endings = 'usual'): Finder {
  const [first, ...rest] = words.map((word) => wordOf(word, endings));
  return (text, most = Infinity) => {
    const matches: Match[] = [];
    for (let from = 0; first && matches.length < most;) {
      const start = text.indexOf(first.lead, from);
      if (start < 0) break;
      let end = first.endFrom(text, start);
      for (const word of rest) if (end >= 0) end = word.endFrom(text, endOf(GAP, text, end));
      if (end >= 0) matches.push({ start, end });
      from = Math.max(end, start + 1);
    }
    return matches;
  };
}
