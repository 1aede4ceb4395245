import { finish, type Steps } from '../steps';
import { weightOf, wordsOf } from './words';

/** One distinct word of a text. */
export interface Term {
  key: string;
  weight: number;
  /** The numbers of the words that are this term, ascending. */
  places: Int32Array;
}

/** A text made ready for many lookups. The arrays have an entry for each word. */
export interface TextIndex {
  text: string;
  vocabulary: Map<string, Term>;
  terms: Term[];
  starts: Int32Array;
  ends: Int32Array;
  /** The weight of all the words before each, and then of the whole text. */
  weightBefore: Float64Array;
  /** The words as written, with nothing between them. */
  squeezed: string;
  squeezedStarts: Int32Array;
}

const WORDS_PER_STEP = 1000;

const NOWHERE = new Int32Array();

/** Each word's term, from its number among `known`. It gives each term its places, which share one array. */
function* spreadTerms(known: Term[], numbers: Int32Array): Steps<Term[]> {
  const next = new Int32Array(known.length + 1);
  for (const number of numbers) next[number + 1]!++;
  const places = new Int32Array(numbers.length);
  for (const [number, term] of known.entries())
    term.places = places.subarray(next[number]!, (next[number + 1]! += next[number]!));
  const terms = new Array<Term>(numbers.length);
  for (let at = 0; at < numbers.length; at++) {
    terms[at] = known[numbers[at]!]!;
    places[next[numbers[at]!]!++] = at;
    if (at % (WORDS_PER_STEP * 50) === 0) yield;
  }
  return terms;
}

export function* indexTextInSteps(text: string): Steps<TextIndex> {
  const numbered = new Map<string, number>();
  const known: Term[] = [];
  const written: string[] = [];
  const squeezed: string[] = [];
  // No text has more words than characters, and memory that is never written to is never taken.
  const column = (): Int32Array => new Int32Array(text.length);
  const [numbers, starts, ends, squeezedStarts] = [column(), column(), column(), column()];
  const weightBefore = new Float64Array(text.length + 1);
  let [count, squeezedLength] = [0, 0];
  for (const { key, start, end } of wordsOf(text)) {
    let number = numbered.get(key);
    if (number === undefined)
      numbered.set(key, (number = known.push({ key, weight: weightOf(key), places: NOWHERE }) - 1));
    numbers[count] = number;
    starts[count] = start;
    ends[count] = end;
    written.push(text.slice(start, end));
    squeezedStarts[count] = squeezedLength;
    squeezedLength += end - start;
    weightBefore[count + 1] = weightBefore[count]! + known[number]!.weight;
    if (++count % WORDS_PER_STEP > 0) continue;
    // A string for each word of a book would weigh more than the rest of the index.
    squeezed.push(written.splice(0).join(''));
    yield;
  }
  squeezed.push(written.join(''));
  return {
    text,
    terms: yield* spreadTerms(known, numbers.subarray(0, count)),
    vocabulary: new Map(known.map((term) => [term.key, term])),
    starts: starts.subarray(0, count),
    ends: ends.subarray(0, count),
    weightBefore: weightBefore.subarray(0, count + 1),
    squeezed: squeezed.join(''),
    squeezedStarts: squeezedStarts.subarray(0, count),
  };
}

export const indexText = (text: string): TextIndex => finish(indexTextInSteps(text));
