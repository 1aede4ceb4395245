import type { Span } from '../quote';
import { chainRuns, linksOf } from './chains';
import { type Query, weightBetween } from './query';
import type { Run } from './runs';
import type { TextIndex } from './text-index';

/** Where the context fits best with no help from the quote. */
export interface Surroundings {
  score: number;
  /** The words between the prefix and the suffix, when both are there right up to where the quote was. */
  seam?: Span;
}

export function surroundingsOf(runs: Run[], query: Query, index: TextIndex): Surroundings {
  const context = runs.filter((run) => run.part !== 'quote');
  const [chain] = chainRuns(context, query, index, false);
  if (!chain) return { score: 0 };
  const { score } = chain;
  const suffix = linksOf(chain).find((link) => link.part === 'suffix');
  const prefix = suffix?.previous;
  if (!suffix || !prefix) return { score };
  const unmatched =
    weightBetween(query, prefix.query + prefix.length, query.from) +
    weightBetween(query, query.to, suffix.query);
  if (unmatched > 0.5 || Math.min(prefix.score, score - prefix.score) < 1) return { score };
  return { score, seam: { start: prefix.text + prefix.length, end: suffix.text } };
}

/** The least weight on each side of a cut. Less meets by chance. */
const LEAST_EDGE = 1;

/**
 * The query's words that were cut from the text, if some of the prefix now runs straight on into some of the
 * suffix. They are the quote and, most often, the rest of its sentence.
 */
export function cutAround(runs: Run[], query: Query): Span | undefined {
  const edges = runs.filter((run) => weightBetween(query, run.query, run.query + run.length) >= LEAST_EDGE);
  for (const before of edges.filter(({ part }) => part === 'prefix')) {
    const end = before.text + before.length;
    // The full stop at the cut may be matched by both sides.
    const after = edges.find(({ part, text }) => part === 'suffix' && (text === end || text === end - 1));
    if (after) return { start: before.query + before.length, end: after.query };
  }
  return undefined;
}
