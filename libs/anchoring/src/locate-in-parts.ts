import { type Hint, locate } from './locate';
import { indexText, indexTextInSteps, type TextIndex } from './match/text-index';
import type { Quote, Span } from './quote';
import { firstIndex } from './first-index';
import { finish, type Steps } from './steps';

/** The pages of a PDF or the chapters of an EPUB as one text, with a line break between them. */
export interface PartsIndex {
  index: TextIndex;
  /** Where each part lies in that text. */
  spans: Span[];
}

export interface PartsHint extends Hint {
  /** The number, from 0, of the part that was marked. `position` counts from its start. */
  part?: number;
}

/** A stretch of one part's own text. */
export interface PartSpan extends Span {
  part: number;
}

export function* indexPartsInSteps(parts: { text: string }[]): Steps<PartsIndex> {
  let start = 0;
  const spans = parts.map(({ text }) => {
    const span = { start, end: start + text.length };
    start = span.end + 1;
    return span;
  });
  return { index: yield* indexTextInSteps(parts.map(({ text }) => text).join('\n')), spans };
}

export const indexParts = (parts: { text: string }[]): PartsIndex => finish(indexPartsInSteps(parts));

/** A span of the whole text, cut where parts meet. Parts of which it holds nothing are left out. */
export function spansInParts({ spans }: PartsIndex, { start, end }: Span): PartSpan[] {
  const pieces: PartSpan[] = [];
  let part = firstIndex(spans.length, (at) => spans[at]!.end > start);
  for (let own = spans[part]; own && own.start < end; own = spans[++part]) {
    const [from, to] = [Math.max(start, own.start), Math.min(end, own.end)];
    if (from < to) pieces.push({ part, start: from - own.start, end: to - own.start });
  }
  return pieces;
}

/**
 * Where a quote stands in the whole text, or undefined if it is gone or in doubt. It may have moved to another
 * part, or run over from one to the next. The hint only decides between places that are as good as each other.
 */
export function locateInParts(
  { index, spans }: PartsIndex,
  quote: Quote,
  { part, position, sameEdition }: PartsHint = {},
): Span | undefined {
  const own = part === undefined ? undefined : spans[part];
  if (!own) return locate(index, quote);
  const isPlaced = position !== undefined && position >= 0 && position <= own.end - own.start;
  const found = locate(index, quote, {
    position: own.start + (isPlaced ? position : (own.end - own.start) / 2),
    sameEdition: sameEdition && isPlaced,
  });
  if (found || !sameEdition) return found;
  // A few words that recur in the book may stand only once in their own part.
  const span = locate(indexText(index.text.slice(own.start, own.end)), quote);
  return span && { start: own.start + span.start, end: own.start + span.end };
}
