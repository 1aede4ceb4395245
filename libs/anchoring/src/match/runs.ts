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
const SEEDS = 400;
const SEEDS_PER_WORD = 4;
const MOST_COMPARISONS = 300_000;
const FEWEST_RUNS = 40;
const MOST_RUNS = 200;
/** Less than this is a stray article or comma. */
const LIGHTEST_RUN = 0.5;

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

/** The weightiest stretches that the query and the text share, in the query's order. */
export function findRuns(query: Query, index: TextIndex): Run[] {
  const { terms, words, from, to } = query;
  const last = terms.length - 1;
  // Context is cut to a length, so its outermost words may be halves.
  const agree = (i: number, j: number): boolean => {
    const term = index.terms[j]!;
    if (terms[i] === term) return true;
    return (
      (i === 0 && from > 0 && term.key.endsWith(words[i]!.key)) ||
      (i === last && to <= last && term.key.startsWith(words[i]!.key))
    );
  };

  const commonest = commonestSeed(query);
  const coveredUpTo = new Map<number, number>();
  const found: (Omit<Run, 'part'> & { weight: number })[] = [];
  let comparisons = 0;
  for (const [i, term] of terms.entries()) {
    if (!term || term.places.length > commonest) continue;
    for (const j of term.places) {
      if (++comparisons > MOST_COMPARISONS) break;
      const shift = j - i;
      if (i < (coveredUpTo.get(shift) ?? 0)) continue;
      let [start, end] = [i, i + 1];
      while (start > 0 && start + shift > 0 && agree(start - 1, start - 1 + shift)) start--;
      while (end <= last && end + shift < index.terms.length && agree(end, end + shift)) end++;
      comparisons += end - start;
      if (end > i + 1) coveredUpTo.set(shift, end);
      // A word that is everywhere says little alone.
      const weight = weightBetween(query, start, end);
      if (weight < LIGHTEST_RUN && weight < weightBetween(query, from, to)) continue;
      found.push({
        query: start,
        text: start + shift,
        length: end - start,
        weight: weight + 1 / term.places.length,
      });
    }
  }
  return found
    .sort((a, b) => b.weight - a.weight)
    .slice(0, Math.min(MOST_RUNS, FEWEST_RUNS + terms.length / 2))
    .flatMap((run) => cutAtQuote(run, query))
    .sort((a, b) => a.query - b.query);
}
