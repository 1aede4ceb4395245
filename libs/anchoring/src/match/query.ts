import type { Quote } from '../quote';
import type { Term, TextIndex } from './text-index';
import { weightOf, type Word, wordsOf } from './words';

/** A quote and its context as one row of words. Those from `from` up to `to` are the quote. */
export interface Query {
  words: Word[];
  /** Undefined for a word that the text lacks. */
  terms: (Term | undefined)[];
  weightBefore: number[];
  from: number;
  to: number;
  /** The quote's offsets, in the terms of `words`. */
  start: number;
  end: number;
}

const LONGEST_PIECE = 24;
const MOST_PLACES_TRIED = 200;

/** The neighbours in the text that spell `key`, as when another tool ran two table cells together. */
function piecesOf(key: string, { vocabulary, terms }: TextIndex): Term[] | undefined {
  for (let length = Math.min(key.length - 1, LONGEST_PIECE); length > 0; length--) {
    const places = vocabulary.get(key.slice(0, length))?.places ?? [];
    for (let i = 0; i < Math.min(places.length, MOST_PLACES_TRIED); i++) {
      let [next, read] = [places[i]! + 1, length];
      while (next < terms.length && key.startsWith(terms[next]!.key, read)) read += terms[next++]!.key.length;
      if (read === key.length) return terms.slice(places[i], next);
    }
  }
  return undefined;
}

/** Divides the words as the text does. */
function respaced(text: string, index: TextIndex): Word[] {
  const { vocabulary } = index;
  const words: Word[] = [];
  for (const word of wordsOf(text)) {
    const previous = words.at(-1);
    const isKnown = vocabulary.has(word.key);
    if (previous && !(isKnown && vocabulary.has(previous.key)) && vocabulary.has(previous.key + word.key)) {
      previous.key += word.key;
      previous.end = word.end;
      continue;
    }
    const pieces = isKnown ? undefined : piecesOf(word.key, index);
    let start = word.start;
    for (const { key } of pieces?.slice(0, -1) ?? []) words.push({ key, start, end: (start += key.length) });
    words.push(pieces ? { key: pieces.at(-1)!.key, start, end: word.end } : word);
  }
  return words;
}

export function queryOf({ prefix, exact, suffix }: Quote, index: TextIndex): Query | undefined {
  const words = respaced(prefix + exact + suffix, index);
  const [start, end] = [prefix.length, prefix.length + exact.length];
  const from = words.findIndex((word) => word.end > start);
  const to = words.findLastIndex((word) => word.start < end) + 1;
  if (from < 0 || to <= from) return undefined;
  const terms = words.map(({ key }) => index.vocabulary.get(key));
  const weightBefore = [0];
  for (const [i, { key }] of words.entries())
    weightBefore.push(weightBefore[i]! + (terms[i]?.weight ?? weightOf(key)));
  return { words, terms, weightBefore, from, to, start, end };
}

/** The weight of the words from `from` up to `to`, in a query or a text. */
export const weightBetween = (
  { weightBefore }: { weightBefore: ArrayLike<number> },
  from: number,
  to: number,
): number => weightBefore[to]! - weightBefore[from]!;
