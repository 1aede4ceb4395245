import type { Span } from '../quote';
import { chainRuns, type Link, linksOf } from './chains';
import { type Query, weightBetween } from './query';
import type { Run } from './runs';
import type { TextIndex } from './text-index';
import { isSign } from './words';

/** A place where the quote may be, and the evidence for it, all in word weights. */
export interface Candidate {
  span: Span;
  /** The same, in word numbers. */
  words: Span;
  /** From the first to the last of the query's words that stand in or next to the span. */
  matched: Span;
  score: number;
  /** What the prefix and the suffix add to the score. */
  context: number;
  /** The context left unmatched at its outer end, on the side that is matched further. */
  unreached: number;
  /** The shares of the quote's words that are in the span, and of the span's that are in the quote. */
  kept: number;
  familiar: number;
  /** The same words in the same order, whatever the punctuation and footnotes. */
  isIntact: boolean;
  /** One of the quote's numbers has given way to another. */
  hasOtherFigure: boolean;
}

/** The likeness at which two strings count as spellings of one thing. */
export const RESPELLING = 0.7;
const LONGEST_RESPELLING = 30;

/** The share of letters that two short strings have in the same order. */
export function likeness(a: string, b: string): number {
  if (Math.max(a.length, b.length) > LONGEST_RESPELLING) return 0;
  const row = new Array<number>(b.length + 1).fill(0);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0, diagonal = 0; j < b.length; j++) {
      const above = row[j + 1]!;
      row[j + 1] = a[i] === b[j] ? diagonal + 1 : Math.max(above, row[j]!);
      diagonal = above;
    }
  }
  return row[b.length]! / Math.max(a.length, b.length, 1);
}

export const lettersOf = (words: { key: string }[]): string =>
  words.reduce((letters, { key }) => (isSign(key) ? letters : letters + key), '');

function hasFigureNotIn(words: { key: string }[], others: { key: string }[]): boolean {
  const figures = words.filter(({ key }) => /^\p{N}/u.test(key));
  const known = new Set(figures.length > 0 ? others.map(({ key }) => key) : []);
  return figures.some(({ key }) => !known.has(key));
}

/** The weight that the two sides of a gap share: a respelling, or words too common to have begun a run. */
function sharedInGap(
  query: Query,
  from: number,
  to: number,
  index: TextIndex,
  start: number,
  end: number,
): number {
  const gained = index.terms.slice(start, end);
  const spelling = likeness(lettersOf(query.words.slice(from, to)), lettersOf(gained));
  if (spelling >= RESPELLING)
    return spelling * Math.min(weightBetween(query, from, to), weightBetween(index, start, end));
  const present = new Set(gained);
  return query.terms
    .slice(from, to)
    .reduce((sum, term) => (term && present.delete(term) ? sum + term.weight : sum), 0);
}

/** Offsets for a span of the text's words. A quote that began or ended inside a word does so again. */
export function spanOfWords(first: number, last: number, query: Query, index: TextIndex): Span {
  const cut = (own: number, word: number, by: number): number => {
    const { start, end } = query.words[own]!;
    const isSame =
      query.terms[own] === index.terms[word] && end - start === index.ends[word]! - index.starts[word]!;
    return isSame ? Math.max(0, by) : 0;
  };
  return {
    start: index.starts[first]! + cut(query.from, first, query.start - query.words[query.from]!.start),
    end: index.ends[last]! - cut(query.to - 1, last, query.words[query.to - 1]!.end - query.end),
  };
}

function measure(chain: Link, query: Query, index: TextIndex): Candidate {
  const links = linksOf(chain);
  const inside = links.filter((link) => link.part === 'quote');
  const [first, last] = [inside[0]!, inside.at(-1)!];
  const [prefix, suffix] = [first.previous, links.find((link) => link.part === 'suffix')];

  // Words that replaced the quote's first or last ones belong to it, if the context closes round them.
  const replaces = (lost: number, gained: number): boolean => lost > 0 && gained <= lost + 1;
  let [start, end] = [first.text, last.text + last.length];
  if (prefix && prefix.query + prefix.length === query.from) {
    const edge = prefix.text + prefix.length;
    if (replaces(first.query - query.from, start - edge)) start = edge;
  }
  if (suffix?.query === query.to && replaces(query.to - last.query - last.length, suffix.text - end))
    end = suffix.text;

  let shared = 0;
  let [queryAt, textAt] = [query.from, start];
  for (const link of [...inside, { query: query.to, text: end, length: 0 }]) {
    if (link.query > queryAt && link.text > textAt)
      shared += sharedInGap(query, queryAt, link.query, index, textAt, link.text);
    [queryAt, textAt] = [link.query + link.length, link.text + link.length];
    shared += weightBetween(query, link.query, queryAt);
  }

  const near = links.filter(
    ({ text, length }) => text + length > start - query.from && text < end + query.words.length - query.to,
  );
  const kept = shared / weightBetween(query, query.from, query.to);
  const [was, is] = [query.words.slice(query.from, query.to), index.terms.slice(start, end)];
  return {
    span: spanOfWords(start, end - 1, query, index),
    words: { start, end },
    matched: { start: near[0]!.query, end: near.at(-1)!.query + near.at(-1)!.length },
    score: chain.score,
    context:
      first.score - weightBetween(query, first.query, first.query + first.length) + chain.score - last.score,
    unreached: Math.min(
      weightBetween(query, 0, Math.min(links[0]!.query, query.from)),
      weightBetween(query, Math.max(chain.query + chain.length, query.to), query.words.length),
    ),
    kept,
    familiar: Math.min(1, shared / weightBetween(index, start, end)),
    isIntact: lettersOf(was) === lettersOf(is),
    hasOtherFigure: hasFigureNotIn(was, is) && hasFigureNotIn(is, was),
  };
}

/** The best few places for the quote that do not overlap, best first. */
export function findCandidates(runs: Run[], query: Query, index: TextIndex, limit: number): Candidate[] {
  const candidates: Candidate[] = [];
  const taken: Span[] = [];
  for (const chain of chainRuns(runs, query, index, true)) {
    const inside = linksOf(chain).filter((link) => link.part === 'quote');
    const words = { start: inside[0]!.text, end: inside.at(-1)!.text + inside.at(-1)!.length };
    if (taken.some(({ start, end }) => start < words.end && words.start < end)) continue;
    taken.push(words);
    if (candidates.push(measure(chain, query, index)) === limit) break;
  }
  return candidates;
}
