import { foldText } from '@postil/zim';
import { isUnspaced, runsOf } from './words';

export const MAX_QUERY_LENGTH = 1000;
const MAX_WORDS = 32;

export interface Query {
  /** Folded, and each once. */
  words: string[];
  /** The words that were typed after a minus sign. */
  excluded: string[];
}

let segmenter: Intl.Segmenter | undefined;

function splitRun(run: string): string[] {
  if (!isUnspaced(run)) return [run];
  segmenter ??= new Intl.Segmenter(undefined, { granularity: 'word' });
  return Array.from(segmenter.segment(run), ({ segment }) => segment);
}

const wordsIn = (text: string): string[] =>
  [...new Set(runsOf(foldText(text)).flatMap(splitRun))].slice(0, MAX_WORDS);

/** The only syntax is `-word`, so nothing that someone types is an error. `-40` is a number to look for. */
export function splitQuery(typed: string): { wanted: string; unwanted: string } {
  const chunks = typed.slice(0, MAX_QUERY_LENGTH).normalize('NFC').split(/\s+/);
  const isUnwanted = (chunk: string): boolean => /^-\p{L}/u.test(chunk);
  return {
    wanted: chunks.filter((chunk) => !isUnwanted(chunk)).join(' '),
    unwanted: chunks.filter(isUnwanted).join(' '),
  };
}

export function parseQuery(typed: string): Query {
  const { wanted, unwanted } = splitQuery(typed);
  return { words: wordsIn(wanted), excluded: wordsIn(unwanted) };
}

/** Xapian keeps `don't`, `3.14`, `R&B` and `C++` whole. */
const XAPIAN_TERM = /[\p{L}\p{N}\p{M}]+(?:(?:['’&]|(?<=\d)[.,](?=\d))[\p{L}\p{N}\p{M}]+)*(?:\+\+|#)?/gu;

/** libzim takes every mark off the text that it indexes, but older ones leave them on a query. */
const withoutMarks = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').normalize('NFC');

/** In Xapian's syntax. Lower case keeps a typed `AND` or `NOT` from being an operator. */
export function xapianQuery(typed: string, match: 'all' | 'any'): string {
  const termsIn = (text: string): string[] =>
    (withoutMarks(text.toLowerCase()).match(XAPIAN_TERM) ?? [])
      .flatMap((term) => (match === 'any' ? splitRun(term) : term))
      .slice(0, MAX_WORDS);
  const { wanted, unwanted } = splitQuery(typed);
  const terms = termsIn(wanted).join(match === 'any' ? ' OR ' : ' ');
  const excluded = termsIn(unwanted).join(' OR ');
  return terms && excluded ? `(${terms}) AND NOT (${excluded})` : terms;
}
