import { type Query, weightBetween } from './query';
import type { Run } from './runs';
import type { TextIndex } from './text-index';

/** A run as the last of a chain of runs that are in the same order in the query and the text. */
export interface Link extends Run {
  previous?: Link;
  /** The weight of the chain's words, less the cost of its gaps. */
  score: number;
}

/** An insertion of more words than this parts a passage from its context. */
const WIDEST_GAP = 300;

/** Opening a gap costs most: an editor who adds a word is as likely to add a sentence. */
function gapCost(lost: number, gained: number): number {
  const longer = Math.max(lost, gained);
  return (
    Math.min(0.5, longer) +
    0.15 * Math.min(lost, gained) +
    0.4 * Math.log1p(Math.abs(lost - gained)) +
    0.03 * longer
  );
}

/**
 * The best chain that ends in each run, best first. With `throughQuote`, only chains that hold some of
 * the quote are given.
 */
export function chainRuns(runs: Run[], query: Query, index: TextIndex, throughQuote: boolean): Link[] {
  const links: Link[] = [];
  for (const { query: at, text, length, part } of runs) {
    const needsQuote = throughQuote && part === 'suffix';
    let score = needsQuote ? -Infinity : weightBetween(query, at, at + length);
    let previous: Link | undefined;
    let trimmed = 0;
    for (const link of links) {
      const textEnd = link.text + link.length;
      if (text - textEnd > WIDEST_GAP || link.text >= text + length) continue;
      if (needsQuote && link.part === 'prefix') continue;
      const queryEnd = link.query + link.length;
      const overlap = Math.max(0, queryEnd - at, textEnd - text);
      if (overlap >= length) continue;
      const cost = gapCost(
        weightBetween(query, queryEnd, at + overlap),
        weightBetween(index, textEnd, text + overlap),
      );
      const joined = link.score - cost + weightBetween(query, at + overlap, at + length);
      if (joined <= score) continue;
      score = joined;
      previous = link;
      trimmed = overlap;
    }
    if (score > -Infinity)
      links.push({
        query: at + trimmed,
        text: text + trimmed,
        length: length - trimmed,
        part,
        previous,
        score,
      });
  }
  return links.filter((link) => !throughQuote || link.part !== 'prefix').sort((a, b) => b.score - a.score);
}

/** A chain's links from first to last. */
export function linksOf(last: Link): Link[] {
  const links: Link[] = [];
  for (let link: Link | undefined = last; link; link = link.previous) links.push(link);
  return links.reverse();
}
