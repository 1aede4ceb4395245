import type { Quote, Span } from './quote';
import type { TextIndex } from './text-index';
import { wordsOf } from './words';

export interface Hint {
  /** Where the quote began in the edition that was marked. */
  position?: number;
  /** True when this is that edition. Only then can the position settle a tie. */
  sameEdition?: boolean;
}

function occurrences(index: TextIndex, quote: Quote): (Span & { context: number })[] {
  const keys = (text: string): string[] => [...wordsOf(text)].map((word) => word.key);
  const [before, exact, after] = [keys(quote.prefix).reverse(), keys(quote.exact), keys(quote.suffix)];
  const agreeing = (words: string[], from: number, step: number): number => {
    const differs = words.findIndex((key, i) => index.terms[from + i * step]?.key !== key);
    return differs < 0 ? words.length : differs;
  };
  return (index.vocabulary.get(exact[0] ?? '')?.places ?? [])
    .filter((at) => agreeing(exact, at, 1) === exact.length)
    .map((at) => ({
      start: index.starts[at]!,
      end: index.ends[at + exact.length - 1]!,
      context: agreeing(before, at - 1, -1) + agreeing(after, at + exact.length, 1),
    }))
    .sort((a, b) => b.context - a.context);
}

/** Where a quote's passage stands in the text, or undefined if it is gone or in doubt. */
export function locate(
  index: TextIndex,
  quote: Quote,
  { position, sameEdition }: Hint = {},
): Span | undefined {
  if (sameEdition && position !== undefined) {
    const end = position + quote.exact.length;
    if (index.text.slice(position, end).replaceAll('\n', ' ') === quote.exact)
      return { start: position, end };
  }
  const [best] = occurrences(index, quote);
  const hasContext = quote.prefix !== '' || quote.suffix !== '';
  if (!best || (hasContext && best.context < 3 && quote.exact.length < 40)) return undefined;
  return { start: best.start, end: best.end };
}

/** Passages that look like a lost quote, best first. */
export const suggest = (index: TextIndex, quote: Quote, limit = 5): Span[] =>
  occurrences(index, quote)
    .slice(0, limit)
    .map(({ start, end }) => ({ start, end }));
