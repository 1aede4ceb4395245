import type { Span } from '../quote';
import { type Candidate, findCandidates, lettersOf, likeness, RESPELLING, spanOfWords } from './candidates';
import { type Query, weightBetween } from './query';
import type { Run } from './runs';
import { cutAround, type Surroundings, surroundingsOf } from './surroundings';
import type { TextIndex } from './text-index';

// A wrong place is worse than a flag. Amounts are word weights, in which an ordinary word is about 1.

/** The share of the quote that a passage must keep to be the same passage. */
export const LEAST_KEPT = 0.6;
/** The share of a passage that must come from the quote. */
const LEAST_FAMILIAR = 0.5;
/** Quote and context together; a stock phrase stays below this. */
const LEAST_SCORE = 5;
const LEAST_CONTEXT = 2.5;
/** The lead that the best place needs over the next. */
const LEAD = 0.7;
/** A quote of this weight does not recur word for word by chance. */
const SENTENCE = 8;
/** Nor does one of this weight have a twin that shares some of its context. */
const PARAGRAPH = 25;

function fitsIntact({ score, context }: Candidate, weight: number, offered: number): boolean {
  // Little can be asked of a quote that came with little context.
  const most = offered * 0.6;
  if (score >= SENTENCE - 1 && context >= Math.min(1, most)) return true;
  return context >= Math.min(LEAST_CONTEXT, most) && score >= Math.min(LEAST_SCORE, weight + most);
}

/** An edit and a near twin differ only in their surroundings, so the context has to carry the case. */
function fitsEdited(candidate: Candidate, weight: number, offered: number): boolean {
  const { score, context, kept, familiar, unreached, hasOtherFigure } = candidate;
  if (familiar < LEAST_FAMILIAR || score < LEAST_SCORE) return false;
  // The context agrees near the quote and on neither side further out: the rest of a twin sentence.
  if (unreached > 1.5 && weight < PARAGRAPH) return false;
  // Twins most often differ in a year or a rank.
  if (hasOtherFigure) return context >= Math.max(LEAST_CONTEXT, offered * 0.7);
  return context >= (weight >= SENTENCE && kept > 0.85 ? 1.5 : LEAST_CONTEXT);
}

/** Whether the context fits better somewhere else, or has closed over the place where the passage was. */
function isOutweighed(
  { context, isIntact }: Candidate,
  { score, seam }: Surroundings,
  weight: number,
): boolean {
  if (!seam) return score > context + 2 && weight < SENTENCE;
  // A twin that followed the deleted sentence now stands after its prefix, and ties with the seam.
  const margin = seam.start === seam.end && !isIntact ? -1 : 0.5;
  return score > context + margin;
}

function isConvincing(candidate: Candidate, surroundings: Surroundings, query: Query): boolean {
  const weight = weightBetween(query, query.from, query.to);
  const offered = weightBetween(query, 0, query.words.length) - weight;
  if (candidate.isIntact && weight >= SENTENCE) return true;
  if (isOutweighed(candidate, surroundings, weight)) return false;
  return (candidate.isIntact ? fitsIntact : fitsEdited)(candidate, weight, offered);
}

/** What was cut from one place and stands at another has moved only if it is the same to the last word. */
function isTwinOfCut({ words, matched }: Candidate, runs: Run[], query: Query, index: TextIndex): boolean {
  const cut = cutAround(runs, query);
  // A passage that still has the words round it was not cut, whatever words meet elsewhere.
  if (!cut || matched.start < cut.start - 1 || matched.end > cut.end + 1) return false;
  const reach = cut.end - cut.start;
  const here = index.terms.slice(Math.max(0, words.start - reach), words.end + reach);
  return !lettersOf(here).includes(lettersOf(query.words.slice(cut.start, cut.end)));
}

/** A word or two, spelt anew, in their old context. */
function respelt({ score, seam }: Surroundings, query: Query, index: TextIndex): Span | undefined {
  if (!seam || seam.start === seam.end || score < LEAST_SCORE || query.to - query.from > 3) return undefined;
  const was = lettersOf(query.words.slice(query.from, query.to));
  const is = lettersOf(index.terms.slice(seam.start, seam.end));
  if (/\p{N}/u.test(was) || likeness(was, is) < RESPELLING) return undefined;
  return spanOfWords(seam.start, seam.end - 1, query, index);
}

/** The one place that the evidence supports. `lookAlike` is a score that a wrong place is known to reach. */
export function judge(runs: Run[], query: Query, index: TextIndex, lookAlike: number): Span | undefined {
  const [best, rival] = findCandidates(runs, query, index, 3).filter(({ kept }) => kept >= LEAST_KEPT);
  const surroundings = surroundingsOf(runs, query, index);
  const leads = best && best.score > Math.max((rival?.score ?? 0) + LEAD, lookAlike);
  if (leads && isConvincing(best, surroundings, query) && !isTwinOfCut(best, runs, query, index))
    return best.span;
  return surroundings.score > lookAlike ? respelt(surroundings, query, index) : undefined;
}
