const MIN_LIMIT_BYTES = 64e6;

/** The most that fetched ranges may ever take: a share of the disk that the pack leaves free. */
export const scratchLimitFor = (budgetBytes: number, freeBytes: number): number =>
  Math.max(Math.min(MIN_LIMIT_BYTES, freeBytes / 2), (freeBytes - budgetBytes) / 4);

/** To spare the disk, a pack may fetch this share of its transfer a second time. */
export const REFETCH_SHARE = 0.15;

/**
 * Decides which fetched ranges are kept. A step of links leads back into the clusters of the step before, at pages
 * that were not known then, so each of those clusters costs either disk or a second fetch.
 */
export class Scratch {
  keptBytes = 0;
  /** Up to here, keeping costs nothing, as when the pack itself will take that room later. */
  freeBytes = Infinity;
  /** Past `freeBytes`, this much more is let go before any is kept. */
  expendableBytes = 0;

  /** Nothing is evicted at the limit. That would not help, since each step reads in the same order. */
  constructor(readonly limitBytes: number) {}

  /** Whether to keep a range. If so, it counts until it is released. */
  admit(length: number): boolean {
    const total = this.keptBytes + length;
    if (total > this.limitBytes) return false;
    if (total > this.freeBytes && length <= this.expendableBytes) {
      this.expendableBytes -= length;
      return false;
    }
    this.keptBytes = total;
    return true;
  }

  release(length: number): void {
    this.keptBytes -= length;
  }
}
