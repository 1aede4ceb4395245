import { type Query, weightBetween } from './query';
import type { TextIndex } from './text-index';

/** Words of the query, from number `query` on, that stand unbroken in the text from number `text` on. */
export interface Run {
  query: number;
  text: number;
  length: number;
  part: 'prefix' | 'quote' | 'suffix';
}

// These bound a lookup's time on any input. Rare words are tried first, and a run that holds one is found whole.
const SEEDS = 300;
const SEEDS_PER_WORD = 4;
const MOST_COMPARISONS = 300_000;
const FEWEST_RUNS = 20;
const MOST_RUNS = 200;
/** Less than this is a stray article or comma. */
const LIGHTEST_RUN = 0.5;
/** A word that is all over the text says nothing alone. */
const COMMONEST_LONE_WORD = 6;

/** The count of the commonest term that the budget allows as a seed. */
function commonestSeed({ terms }: Query): number {
  const counts = Int32Array.from(terms, (term) => term?.places.length ?? 0).sort();
  let [budget, allowed] = [SEEDS + SEEDS_PER_WORD * terms.length, 0];
  for (const count of counts) {
    if ((budget -= count) < 0 && allowed > 0) break;
    allowed = count;
  }
  return allowed;
}

function cutAtQuote({ query, text, length }: Omit<Run, 'part'>, { from, to }: Query): Run[] {
  const runs: Run[] = [];
  const add = (part: Run['part'], low: number, high: number): void => {
    const [start, end] = [Math.max(query, low), Math.min(query + length, high)];
    if (start < end) runs.push({ query: start, text: text + start - query, length: end - start, part });
  };
  add('prefix', 0, from);
  add('quote', from, to);
  add('suffix', to, Infinity);
  return runs;
}

type Stretch = Omit<Run, 'part'> & { worth: number };

/** Context is cut to a length, so its outermost words may be halves. */
function withHalfWords(stretch: Stretch, { words, from, to }: Query, { terms }: TextIndex): Stretch {
  const last = words.length - 1;
  if (stretch.query === 1 && from > 0 && terms[stretch.text - 1]?.key.endsWith(words[0]!.key)) {
    stretch.query--;
    stretch.text--;
    stretch.length++;
  }
  const next = stretch.query + stretch.length === last && to <= last && terms[stretch.text + stretch.length];
  if (next && next.key.startsWith(words[last]!.key)) stretch.length++;
  return stretch;
}

/** The weightiest stretches that the query and the text share, in the query's order. */
export function findRuns(query: Query, index: TextIndex): Run[] {
  const { terms, from, to } = query;
  const text = index.terms;
  const commonest = commonestSeed(query);
  const found: Stretch[] = [];
  let comparisons = 0;
  for (let seed = 0; seed < terms.length; seed++) {
    const places = terms[seed]?.places;
    if (!places || places.length > commonest) continue;
    for (let i = 0; i < places.length && comparisons < MOST_COMPARISONS; i++) {
      const shift = places[i]! - seed;
      let start = seed;
      let end = seed + 1;
      let hasEarlierSeed = false;
      while (
        !hasEarlierSeed &&
        start > 0 &&
        start + shift > 0 &&
        terms[start - 1] === text[start - 1 + shift]
      )
        hasEarlierSeed = terms[--start]!.places.length <= commonest;
      comparisons += end - start;
      if (hasEarlierSeed) continue;
      while (end < terms.length && end + shift < text.length && terms[end] === text[end + shift]) end++;
      comparisons += end - seed;
      const weight = weightBetween(query, start, end);
      const isStray = weight < LIGHTEST_RUN || (end - start === 1 && places.length > COMMONEST_LONE_WORD);
      if (isStray && (start > from || end < to)) continue;
      found.push({
        query: start,
        text: start + shift,
        length: end - start,
        worth: weight + 1 / places.length,
      });
    }
  }
  const runs: Run[] = [];
  found.sort((a, b) => b.worth - a.worth);
  for (const stretch of found.slice(0, Math.min(MOST_RUNS, FEWEST_RUNS + terms.length / 2)))
    runs.push(...cutAtQuote(withHalfWords(stretch, query, index), query));
  return runs.sort((a, b) => a.query - b.query);
}
