const MIN_LIMIT_BYTES = 64e6;

/** The most that fetched ranges may ever take: a share of the disk that the pack leaves free. */
export const cacheLimitFor = (budgetBytes: number, freeBytes: number): number =>
  Math.max(Math.min(MIN_LIMIT_BYTES, freeBytes / 2), (freeBytes - budgetBytes) / 4);

/** To spare the disk, a pack may fetch this share of its transfer a second time. */
export const REFETCH_SHARE = 0.15;

/** What may wait in memory instead of on disk. A run that is killed loses it. */
export const MEMORY_CACHE_BYTES = 40e6;

export type Place = 'disk' | 'memory';

/**
 * Decides which fetched ranges are kept, and where. A step of links leads back into the clusters of the step before,
 * at pages that were not known then, so each of those clusters costs either room or a second fetch.
 */
export class CachePolicy {
  keptBytes = 0;
  /** Up to here, the disk costs nothing, as when the pack itself will take that room later. */
  freeBytes = Infinity;
  /** Past `freeBytes`, ranges go to memory while it has this much room. */
  memoryBytes = MEMORY_CACHE_BYTES;
  /** After that, this much more is let go before the disk takes any more. */
  expendableBytes = 0;
  heldBytes = 0;

  /** Nothing is evicted at the limit. That would not help, since each step reads in the same order. */
  constructor(readonly limitBytes: number) {}

  /** Where to keep a range, if at all. It then counts until it is released. */
  admit(length: number): Place | undefined {
    const total = this.keptBytes + length;
    if (total > Math.min(this.freeBytes, this.limitBytes)) {
      if (this.heldBytes + length <= this.memoryBytes) {
        this.heldBytes += length;
        return 'memory';
      }
      if (total > this.limitBytes) return undefined;
      if (length <= this.expendableBytes) return void (this.expendableBytes -= length);
    }
    this.keptBytes = total;
    return 'disk';
  }

  release(length: number, place: Place): void {
    this[place === 'disk' ? 'keptBytes' : 'heldBytes'] -= length;
  }
}
