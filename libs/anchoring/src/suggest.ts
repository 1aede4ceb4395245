import { findCandidates } from './match/candidates';
import { surroundingsOf } from './match/surroundings';
import { queryOf } from './match/query';
import { findRuns } from './match/runs';
import type { TextIndex } from './match/text-index';
import type { Quote, Span } from './quote';

/** A passage that shares less of the quote than this has only common words in common with it. */
const FAINTEST_LIKENESS = 0.3;
const SENTENCE_END = /[.!?](?=\s|$)|[。！？؟\n]/g;
const LONGEST_SENTENCE = 400;

/** A few shared words of a reworded sentence are offered with the rest of that sentence. */
function sentenceAround(text: string, { start, end }: Span): Span {
  const from = Math.max(0, start - LONGEST_SENTENCE);
  const before = [...text.slice(from, start).matchAll(SENTENCE_END)].at(-1);
  const after = text.slice(end - 1, end + LONGEST_SENTENCE).search(SENTENCE_END);
  return {
    start: before ? from + before.index + 1 : from === 0 ? 0 : start,
    end: after >= 0 ? end + after : end,
  };
}

/** Passages for an author to choose from when a quote is lost, best first. Pass them to `describeSpan`. */
export function suggest(index: TextIndex, quote: Quote, limit = 5): Span[] {
  const query = queryOf(quote, index);
  if (!query) return [];
  const runs = findRuns(query, index);
  const offers = findCandidates(runs, query, index, limit * 3)
    .filter(({ kept }) => kept >= FAINTEST_LIKENESS)
    .map(({ span, score, kept }) => ({
      score,
      span: kept < 0.6 && query.to - query.from > 5 ? sentenceAround(index.text, span) : span,
    }));
  // Whatever now stands between the old prefix and suffix may be the passage in other words.
  const { score, seam } = surroundingsOf(runs, query, index);
  if (seam && seam.end > seam.start)
    offers.push({ score, span: { start: index.starts[seam.start]!, end: index.ends[seam.end - 1]! } });

  const spans: Span[] = [];
  for (const { span } of offers.sort((a, b) => b.score - a.score))
    if (!spans.some(({ start, end }) => start < span.end && span.start < end)) spans.push(span);
  return spans.slice(0, limit);
}
