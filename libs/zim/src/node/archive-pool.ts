import { LRUCache } from 'lru-cache';
import type { Archive } from '../reader/archive';

export interface PoolLimits<Opened> {
  /** Past this many, the one that was used longest ago goes. */
  max?: number;
  /** For the sum of the archives' `bytes`. */
  maxBytes?: number;
  /** An open file keeps its room on the disk even once it is deleted. */
  unusedMs?: number;
  onDrop?(opened: Opened): unknown;
}

export interface Opening<Opened> {
  open(): Promise<Archive>;
  /** Makes what is kept of it. If this throws, the archive is closed. */
  prepare(archive: Archive): Opened | Promise<Opened>;
  bytes?: number;
}

/** Reads that are still under way in a dropped archive get this long. */
const CLOSE_AFTER_MS = 60_000;

/** Keeps archives open. Callers who ask together share one opening, and one that fails is tried afresh next time. */
export class ArchivePool<Opened> {
  private readonly entries: LRUCache<string, Promise<{ archive: Archive; opened: Opened }>>;
  private readonly dropped = new Set<Archive>();

  constructor({ max, maxBytes = Number.MAX_SAFE_INTEGER, unusedMs, onDrop }: PoolLimits<Opened> = {}) {
    this.entries = new LRUCache({
      max,
      maxSize: maxBytes,
      ttl: unusedMs,
      ttlAutopurge: true,
      updateAgeOnGet: true,
      dispose: (entry) =>
        void entry
          .then(({ archive, opened }) => {
            this.dropped.add(archive);
            setTimeout(() => void this.closeDropped(archive), CLOSE_AFTER_MS).unref();
            return onDrop?.(opened);
          })
          .catch(() => {}),
    });
  }

  /** The key must change when another archive takes this one's place. */
  async get(key: string, { open, prepare, bytes = 1 }: Opening<Opened>): Promise<Opened> {
    let entry = this.entries.get(key);
    if (!entry) {
      entry = open().then(async (archive) => {
        try {
          return { archive, opened: await prepare(archive) };
        } catch (error) {
          await archive.close();
          throw error;
        }
      });
      this.entries.set(key, entry, { size: bytes });
      entry.catch(() => this.entries.peek(key) === entry && this.drop(key));
    }
    return (await entry).opened;
  }

  keys(): string[] {
    return [...this.entries.keys()];
  }

  /** False if it was not there. */
  drop(key: string): boolean {
    return this.entries.delete(key);
  }

  keepOnly(keys: Iterable<string>): void {
    const kept = new Set(keys);
    for (const key of this.keys()) if (!kept.has(key)) this.drop(key);
  }

  /** At once. It waits for those that are still being opened. */
  async close(): Promise<void> {
    const entries = [...this.entries.values()];
    this.entries.clear();
    await Promise.allSettled(entries);
    await Promise.all([...this.dropped].map((archive) => this.closeDropped(archive)));
  }

  private async closeDropped(archive: Archive): Promise<void> {
    if (this.dropped.delete(archive)) await archive.close().catch(() => {});
  }
}
