import type { Quote, Span } from '../quote';
import { firstIndex } from '../first-index';
import type { TextIndex } from './text-index';

const MOST_OCCURRENCES = 500;

/** Tools disagree about white space, above all between blocks, so it is left out of the comparison. */
export const squeeze = (text: string): string => text.replace(/\s+/g, '');

/** Every place where the quote and all of its context stand unchanged. */
export function verbatimSpans(index: TextIndex, quote: Quote): Span[] {
  const { squeezed, squeezedStarts, starts, ends } = index;
  const [prefix, exact, suffix] = [squeeze(quote.prefix), squeeze(quote.exact), squeeze(quote.suffix)];
  const wordAt = (offset: number): number =>
    firstIndex(starts.length, (i) => squeezedStarts[i]! > offset) - 1;
  const whole = prefix + exact + suffix;
  const spans: Span[] = [];
  if (exact === '') return spans;
  for (let at = squeezed.indexOf(whole); at >= 0; at = squeezed.indexOf(whole, at + 1)) {
    const [from, to] = [at + prefix.length, at + prefix.length + exact.length];
    const [first, last] = [wordAt(from), wordAt(to - 1)];
    const start = starts[first]! + from - squeezedStarts[first]!;
    const end = starts[last]! + to - squeezedStarts[last]!;
    // With no context to say so, "cat" was not cut from "concatenate".
    const cutsWord = (prefix === '' && start > starts[first]!) || (suffix === '' && end < ends[last]!);
    if ((!cutsWord || last - first > 3) && spans.push({ start, end }) === MOST_OCCURRENCES) break;
  }
  return spans;
}
