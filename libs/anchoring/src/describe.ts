import { findCandidates } from './match/candidates';
import { LEAST_KEPT } from './match/judge';
import { queryOf, weightBetween } from './match/query';
import { findRuns } from './match/runs';
import type { TextIndex } from './match/text-index';
import type { Passage, Quote, Span } from './quote';

const CONTEXT_LENGTH = 48;
const LONGEST_CONTEXT = 384;
/** No grapheme in real text is longer, so this much on each side of an offset settles its boundaries. */
const GRAPHEME_REACH = 64;

/** Made at first use, which takes a slow phone a tenth of a second. */
let segmenter: Intl.Segmenter | undefined;
const ROUGH_GRAPHEME = /\p{RI}{2}|[^](?:[\p{M}\p{Emoji_Modifier}]|\u200d[^]?)*/gu;

function graphemeAt(text: string, offset: number): Span {
  const from = Math.max(0, text.lastIndexOf(' ', offset - 1), offset - GRAPHEME_REACH * 16);
  const near = text.slice(from, offset + GRAPHEME_REACH);
  // Firefox before 125 has none.
  if ('Segmenter' in Intl) {
    segmenter ??= new Intl.Segmenter();
    const { index, segment } = segmenter.segment(near).containing(offset - from)!;
    return { start: from + index, end: from + index + segment.length };
  }
  const { index, 0: grapheme } = [...near.matchAll(ROUGH_GRAPHEME)].findLast(
    (m) => m.index <= offset - from,
  )!;
  return { start: from + index, end: from + index + grapheme.length };
}

/** Trims white space off a span and widens it to whole graphemes. Undefined when nothing is left. */
export function snapSpan(text: string, span: Span): Span | undefined {
  let [start, end] = [Math.max(0, span.start), Math.min(text.length, span.end)];
  while (start < end && /\s/.test(text[start]!)) start++;
  while (start < end && /\s/.test(text[end - 1]!)) end--;
  if (!(start < end)) return undefined;
  return { start: graphemeAt(text, start).start, end: graphemeAt(text, end - 1).end };
}

/** Below this score no place is ever accepted, so a look-alike is not worth recording. */
const NOTEWORTHY_SCORE = 4;

/** Only now is it certain that a twin is another passage. Once the marked one is deleted, it looks like an edit. */
function withLookAlike(quote: Quote, { start, end }: Span, index: TextIndex): Quote {
  const query = queryOf(quote, index);
  if (!query) return quote;
  const elsewhere = findRuns(query, index).filter(
    ({ part, text, length }) =>
      part !== 'quote' || index.ends[text + length - 1]! <= start || index.starts[text]! >= end,
  );
  const [twin] = findCandidates(elsewhere, query, index, 1);
  if (!twin || twin.score < NOTEWORTHY_SCORE || twin.kept < LEAST_KEPT) return quote;
  // The deletion brings the twin nearer to the true context, which is worth up to a word.
  const share = (twin.score + 1) / weightBetween(query, 0, query.words.length);
  return { ...quote, lookAlike: Math.ceil(share * 100) / 100 };
}

/**
 * Quotes a span with enough context to tell it from its repeats; undefined when it holds only white space.
 * Given the text's index, the quote is guarded against near twins too.
 */
export function describeSpan(text: string, span: Span, index?: TextIndex): Passage | undefined {
  const snapped = snapSpan(text, span);
  if (!snapped) return undefined;
  const { start, end } = snapped;
  const flat = text.replaceAll('\n', ' ');
  for (let length = CONTEXT_LENGTH; ; length *= 2) {
    const from = graphemeAt(text, Math.max(0, start - length)).start;
    const to = graphemeAt(text, Math.min(text.length, end + length) - 1).end;
    const whole = flat.slice(from, to);
    const isUnique = flat.indexOf(whole) === from && !flat.includes(whole, from + 1);
    if (!isUnique && length < LONGEST_CONTEXT) continue;
    const quote = {
      exact: flat.slice(start, end),
      prefix: flat.slice(from, start),
      suffix: flat.slice(end, to),
    };
    return { quote: index ? withLookAlike(quote, snapped, index) : quote, position: start };
  }
}
