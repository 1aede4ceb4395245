import { createHash } from 'node:crypto';
import { type Annotation, searchedText } from '@postil/annotations';
import { indexWords, isUnspaced, pairsOf, parseQuery } from '@postil/search';

// The column `words` holds a mark for each of a note's tags, and then its folded words, with one space between them.

export const TERMS = `array_to_tsvector(string_to_array(words, ' '))`;

/** A `tsvector` holds a megabyte. */
const MOST_CHARACTERS = 300_000;

const tagMark = (tag: string): string =>
  `#${createHash('sha256').update(tag.normalize('NFC')).digest('base64url').slice(0, 12)}`;

export const wordsOfNote = (annotation: Annotation): string =>
  [...annotation.tags.map(tagMark), indexWords(searchedText(annotation).slice(0, MOST_CHARACTERS))]
    .join(' ')
    .slice(0, MOST_CHARACTERS)
    .trim();

/** The last pair of a word would be its last character alone, which in a note may run on. */
const termsOf = (word: string): string[] =>
  isUnspaced(word) && [...word].length > 1 ? pairsOf(word).slice(0, -1) : [word];

/** SQL conditions for notes with this tag and with words that begin as those of `q` do. `bind` names a parameter. */
export function wordConditions(
  { q = '', tag }: { q?: string; tag?: string },
  bind: (value: string) => string,
): string[] {
  const { words, excluded } = parseQuery(q);
  if (q.trim() && words.length + excluded.length === 0) return ['false'];
  // No note has a word that is too long for the index, and PostgreSQL would refuse to look for it.
  if (!words.every(indexWords)) return ['false'];
  const wanted = [...words.map(termsOf), ...(tag ? [[tagMark(tag)]] : [])];
  const has = (terms: string[]): string => `strpos(' ' || words, ${bind(` ${terms.join(' ')}`)}) > 0`;
  const all = wanted.flat().map((term) => `'${term}':*`);
  return [
    ...(all.length > 0 ? [`${TERMS} @@ ${bind(all.join(' & '))}::tsquery`] : []),
    // The index knows only that a note has each pair, and not that they stand together.
    ...wanted.filter((terms) => terms.length > 1).map(has),
    ...excluded.map((word) => `NOT ${has(termsOf(word))}`),
  ];
}
