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

/** Aligning more characters than this would hold up the page. */
const LONG_QUOTE = 10_000;
const END_LENGTH = 400;

function locateByEnds(index: TextIndex, { prefix, exact, suffix }: Quote): Span | undefined {
  const head = locate(index, {
    prefix,
    exact: exact.slice(0, END_LENGTH),
    suffix: exact.slice(END_LENGTH, 2 * END_LENGTH),
  });
  const tail = locate(index, {
    prefix: exact.slice(-2 * END_LENGTH, -END_LENGTH),
    exact: exact.slice(-END_LENGTH),
    suffix,
  });
  if (!head || !tail) return undefined;
  const growth = (tail.end - head.start) / exact.length;
  return growth > 0.5 && growth < 2 ? { start: head.start, end: tail.end } : undefined;
}

/** Each side of a gap needs this many characters of quote and context. */
const LEAST_SIDE = 24;

/** A quote that stands unchanged, with all its context, but with whole blocks between two of its own, such as an inner frame's. */
function aroundNewBlocks(text: string, { prefix, exact, suffix }: Quote): Span | undefined {
  const flat = (each: string): string => each.replaceAll('\n', ' ');
  const [page, whole] = [flat(text), flat(prefix + exact + suffix)];
  const lead = whole.slice(0, Math.max(LEAST_SIDE, prefix.length + 1));
  const at = page.indexOf(lead);
  if (at < 0 || page.includes(lead, at + 1)) return undefined;
  let same = lead.length;
  while (same < whole.length && page[at + same] === whole[same]) same++;
  const cut = text.lastIndexOf('\n', at + same - 1) + 1 - at;
  const rest = whole.slice(cut);
  if (cut < lead.length || rest.length <= suffix.length || rest.length < LEAST_SIDE) return undefined;
  const resumed = page.indexOf(rest, at + cut);
  if (resumed < 0 || text[resumed - 1] !== '\n') return undefined;
  return { start: at + prefix.length, end: resumed + rest.length - suffix.length };
}

export function atTrustedPosition(
  text: string,
  { exact }: Quote,
  { position = -1, sameEdition }: Hint,
): Span | undefined {
  if (!sameEdition || position < 0 || exact === '') return undefined;
  const end = position + exact.length;
  return text.slice(position, end).replaceAll('\n', ' ') === exact ? { start: position, end } : undefined;
}

/** Where a quote's passage stands in the text, or undefined if it is gone or in doubt. */
export function locate(index: TextIndex, quote: Quote, hint: Hint = {}): Span | undefined {
  const trusted = atTrustedPosition(index.text, quote, hint);
  if (trusted) return trusted;
  const unchanged = verbatimSpans(index, quote);
  if (unchanged.length > 0)
    return unchanged.length === 1 ? unchanged[0] : chooseRepeat(unchanged, quote, hint.position);
  const byEnds = quote.exact.length > LONG_QUOTE && locateByEnds(index, quote);
  if (byEnds) return byEnds;
  const query = queryOf(quote, index);
  if (!query) return undefined;
  const lookAlike = (quote.lookAlike ?? 0) * weightBetween(query, 0, query.words.length);
  return judge(findRuns(query, index), query, index, lookAlike) ?? aroundNewBlocks(index.text, quote);
}
