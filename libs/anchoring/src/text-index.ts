import { finish, type Steps } from './steps';
import { weightOf, wordsOf } from './words';

/** One distinct word of a text. */
export interface Term {
  key: string;
  weight: number;
  /** The numbers of the words that are this term, ascending. */
  places: number[];
}

/** A text made ready for many lookups. The arrays have an entry for each word. */
export interface TextIndex {
  text: string;
  vocabulary: Map<string, Term>;
  terms: Term[];
  starts: number[];
  ends: number[];
  /** The weight of all the words before each, and then of the whole text. */
  weightBefore: number[];
}

const WORDS_PER_STEP = 1000;

export function* indexTextInSteps(text: string): Steps<TextIndex> {
  const index: TextIndex = {
    text,
    vocabulary: new Map(),
    terms: [],
    starts: [],
    ends: [],
    weightBefore: [0],
  };
  let weight = 0;
  for (const { key, start, end } of wordsOf(text)) {
    let term = index.vocabulary.get(key);
    if (!term) index.vocabulary.set(key, (term = { key, weight: weightOf(key), places: [] }));
    term.places.push(index.terms.length);
    index.starts.push(start);
    index.ends.push(end);
    index.weightBefore.push((weight += term.weight));
    if (index.terms.push(term) % WORDS_PER_STEP === 0) yield;
  }
  return index;
}

export const indexText = (text: string): TextIndex => finish(indexTextInSteps(text));
