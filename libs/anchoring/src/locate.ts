import { judge } from './match/judge';
import { queryOf, weightBetween } from './match/query';
import { findRuns } from './match/runs';
import type { TextIndex } from './match/text-index';
import { verbatimSpans } from './match/verbatim';
import type { Quote, Span } from './quote';

export interface Hint {
  /** Where the quote began in the edition that was marked. */
  position?: number;
  /** True when this is that edition. Only then is the position trusted. */
  sameEdition?: boolean;
}

/** Among places that agree in every word of the quote and its context. With no context, none is a safe choice. */
function chooseRepeat(spans: Span[], { prefix, suffix }: Quote, position = 0): Span | undefined {
  if ((prefix + suffix).trim() === '') return undefined;
  const distance = (span: Span): number => Math.abs(span.start - position);
  return spans.reduce((nearest, span) => (distance(span) < distance(nearest) ? span : nearest));
}

/** Where a quote's passage stands in the text, or undefined if it is gone or in doubt. */
export function locate(
  index: TextIndex,
  quote: Quote,
  { position, sameEdition }: Hint = {},
): Span | undefined {
  if (sameEdition && position !== undefined && position >= 0 && quote.exact !== '') {
    const end = position + quote.exact.length;
    if (index.text.slice(position, end).replaceAll('\n', ' ') === quote.exact)
      return { start: position, end };
  }
  const unchanged = verbatimSpans(index, quote);
  if (unchanged.length > 0)
    return unchanged.length === 1 ? unchanged[0] : chooseRepeat(unchanged, quote, position);
  const query = queryOf(quote, index);
  if (!query) return undefined;
  const lookAlike = (quote.lookAlike ?? 0) * weightBetween(query, 0, query.words.length);
  return judge(findRuns(query, index), query, index, lookAlike);
}
