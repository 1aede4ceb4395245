import { UNSPACED as UNSPACED_SCRIPTS } from '@postil/search';
import { foldText } from '@postil/zim';
import { stem as stemEnglish } from 'porter2';
import { IRREGULAR_FORMS } from './english';

/** Korean has spaces, but joins endings to its words, so it too is matched by pairs of characters. */
const UNSPACED = String.raw`${UNSPACED_SCRIPTS}\p{sc=Hangul}`;
const LETTER = String.raw`(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])`;
const WORD = new RegExp(`[${UNSPACED}]+|${LETTER}+(?:['’]${LETTER}+)*`, 'gu');
const ASCII_WORD = /[a-z0-9]+(?:'[a-z0-9]+)*/gi;
/** Latin letters without accents, and the punctuation and signs that English is set with. */
const BEYOND_ENGLISH = /[^\t-\u00a9\u2000-\u2018\u201a-\u206f]/;
const STARTS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');

/** Cutting words short does about as well as a stemmer in inflected languages, and needs none for each. */
const STEM_LENGTH = 6;
const MAX_REMEMBERED = 100_000;
const remembered = new Map<string, string>();

function stem(word: string): string {
  if (/\d/.test(word) && /^[\da-z]+$/.test(word)) return word;
  if (/^[a-z']+$/.test(word)) return stemEnglish(IRREGULAR_FORMS.get(word) ?? word).replaceAll("'", '');
  if (/^\p{sc=Arabic}/u.test(word)) {
    const bare = word.replace(/^[وبفك]?ال(?=..)|^لل(?=..)/, '').replace(/[أإآ]/g, 'ا');
    return bare.replace(/(?<=...)(ات|ون|ين|ها|ية|[ةهي])$/, '');
  }
  if (!/\p{sc=Cyrillic}/u.test(word)) return word.slice(0, STEM_LENGTH);
  // Caucasian languages have a letter that people type as I, l or 1.
  const spelled = word.replace(/[il1і]/g, 'ӏ');
  return spelled.replace(/(?<=...)(ам[иӏ]|ям[иӏ]|[аяое][мхву]|[аеиоуыэюяьӏ]+)$/, '').slice(0, STEM_LENGTH);
}

/** The form under which a word is indexed. */
export function termOf(word: string): string {
  let term = remembered.get(word);
  if (term === undefined) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(word, (term = stem(foldText(word.normalize('NFKC')))));
  }
  return term;
}

/** The words of a text as written. A run in a script without spaces counts as one. */
export const wordsOf = (text: string): string[] =>
  text.match(BEYOND_ENGLISH.test(text) ? WORD : ASCII_WORD) ?? [];

export const isUnspaced = (word: string): boolean =>
  word.charCodeAt(0) >= 0x0e00 && STARTS_UNSPACED.test(word);

/** Text as terms, in order: stems without case or accents, and pairs of characters where words have no spaces. */
export function termsOf(text: string): string[] {
  const terms: string[] = [];
  for (const word of wordsOf(text)) {
    if (!isUnspaced(word)) terms.push(termOf(word));
    else {
      const characters = [...word.normalize('NFKC')];
      if (characters.length === 1) terms.push(word);
      for (let at = 1; at < characters.length; at++) terms.push(characters[at - 1]! + characters[at]!);
    }
  }
  return terms;
}
