import { finish, type Steps } from '../steps';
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
  /** The words as written, with nothing between them. */
  squeezed: string;
  squeezedStarts: number[];
}

const WORDS_PER_STEP = 1000;

export function* indexTextInSteps(text: string): Steps<TextIndex> {
  const vocabulary = new Map<string, Term>();
  const terms: Term[] = [];
  const written: string[] = [];
  const squeezed: string[] = [];
  const [starts, ends, squeezedStarts, weightBefore]: [number[], number[], number[], number[]] = [
    [],
    [],
    [],
    [0],
  ];
  let [weight, squeezedLength] = [0, 0];
  for (const { key, start, end } of wordsOf(text)) {
    let term = vocabulary.get(key);
    if (!term) vocabulary.set(key, (term = { key, weight: weightOf(key), places: [] }));
    term.places.push(terms.length);
    starts.push(start);
    ends.push(end);
    written.push(text.slice(start, end));
    squeezedStarts.push(squeezedLength);
    squeezedLength += end - start;
    weightBefore.push((weight += term.weight));
    if (terms.push(term) % WORDS_PER_STEP > 0) continue;
    // A string for each word of a book would weigh more than the rest of the index.
    squeezed.push(written.splice(0).join(''));
    yield;
  }
  squeezed.push(written.join(''));
  return { text, vocabulary, terms, starts, ends, weightBefore, squeezed: squeezed.join(''), squeezedStarts };
}

export const indexText = (text: string): TextIndex => finish(indexTextInSteps(text));
