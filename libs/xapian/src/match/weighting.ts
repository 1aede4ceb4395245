import type { Totals } from '../glass/format';

/** BM25's two constants: how much repeating a word counts, and how much a document's length does. */
export interface Tuning {
  k1: number;
  b: number;
}

/** Xapian counts no document as shorter than this share of the average. */
const LEAST_LENGTH = 0.5;

/** BM25 as Xapian reckons it, so that hits come in libzim's order. */
export class Weighting {
  /** The `damping` of the shortest document, with which no score can be underestimated. */
  readonly leastDamping: number;

  constructor(
    private readonly totals: Totals,
    private readonly tuning: Tuning,
  ) {
    this.leastDamping = this.damping(totals.shortest);
  }

  /** The most that a word can add to a score, if `count` documents have it. */
  weight(count: number): number {
    const having = Math.min(count, this.totals.documents);
    const odds = (this.totals.documents - having + 0.5) / (having + 0.5);
    return Math.log(odds < 2 ? odds / 2 + 1 : odds);
  }

  damping(length: number): number {
    const { k1, b } = this.tuning;
    const relative = (length * this.totals.documents) / (this.totals.length || 1);
    return k1 * (Math.max(relative, LEAST_LENGTH) * b + 1 - b);
  }
}

/** How much of its weight a word adds to a document. */
export const shareOf = (frequency: number, damping: number): number => frequency / (frequency + damping);
