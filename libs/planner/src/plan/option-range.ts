import type { PackRequest } from '../recipe';
import type { Estimate } from './estimate';

type Span = [least: number, most: number];

/** Between which figures a pack should turn out. */
export interface OptionRange {
  articles: Span;
  diskBytes: Span;
  transferBytes: Span;
}

interface PageCounts {
  /** Pages to which a link was seen. */
  seen: number;
  /** With those that the unread pages should lead to. */
  likely: number;
  /** Some steps were not sampled at all, so they may lead nowhere. */
  isGuessed: boolean;
  /** The pack takes no more than this. */
  most: number;
}

/** Further out, too few of the pages that lead on are read for one figure to be trusted. */
export const MAX_SURE_DEPTH = 3;
/** Pages that were found through one another link alike, so the count of unseen pages errs low. */
const UNSEEN = { least: 0.5, most: 4 };
/** For the pages' sizes, which come from a sample too. */
const MARGIN = 0.15;

export function pageSpanOf({ seen, likely, isGuessed, most }: PageCounts): Span {
  const unseen = Math.max(0, likely - seen);
  const withUnseen = (times: number): number => Math.min(most, Math.round(seen + unseen * times));
  return [withUnseen(isGuessed ? 0 : UNSEEN.least), withUnseen(UNSEEN.most)];
}

export function rangeOf(
  estimate: Estimate,
  pages: PageCounts,
  { budgetBytes, profile }: PackRequest,
): OptionRange {
  const [fewest, most] = pageSpanOf(pages);
  const [low, high] = [estimate.of(fewest), estimate.of(most)];
  // Unseen pages may all lie in the clusters of those that were seen.
  low.transferBytes = estimate.of(Math.min(pages.seen, fewest)).transferBytes;
  const spanOf = (figure: keyof OptionRange, limit = Infinity): Span => [
    Math.floor(Math.min(limit, low[figure]) * (1 - MARGIN)),
    Math.min(limit, Math.ceil(high[figure] * (1 + MARGIN))),
  ];
  return {
    articles: spanOf('articles', pages.most),
    diskBytes: spanOf('diskBytes', budgetBytes),
    transferBytes: spanOf('transferBytes', profile.maxTransferBytes),
  };
}
