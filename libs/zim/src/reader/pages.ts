import { concatBytes } from '../bytes';
import { type ByteSource, checkRange } from '../sources/byte-source';
import type { ArchiveCache } from './archive-cache';

export const PAGE_BYTES = 4096;
/** Page numbers fit in 32 bits up to 16 TB, which leaves the higher bits of a key to the archive. */
const KEYS_PER_ARCHIVE = 2 ** 32;

/** Small reads of the directory and the pointer lists, served from cached pages. */
export class Pages {
  private readonly loading = new Map<number, Promise<Uint8Array>>();
  private readonly firstKey: number;

  constructor(
    readonly source: ByteSource,
    private readonly cache: ArchiveCache,
  ) {
    this.firstKey = cache.register() * KEYS_PER_ARCHIVE;
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    checkRange(this.source, offset, length);
    if (length === 0) return new Uint8Array();
    const within = offset % PAGE_BYTES;
    const kept = this.kept(Math.floor(offset / PAGE_BYTES));
    if (kept && within + length <= kept.length) return kept.subarray(within, within + length);
    return concatBytes(await this.load(offset, length)).subarray(within, within + length);
  }

  /** Brings in the pages of a range, with one read for each run of missing ones. */
  load(offset: number, length: number): Promise<Uint8Array[]> {
    const end = Math.ceil(Math.min(offset + length, this.source.size) / PAGE_BYTES);
    const pages: Promise<Uint8Array>[] = [];
    for (let page = Math.floor(offset / PAGE_BYTES); page < end; page++) {
      if (this.isMissing(page)) {
        let runEnd = page + 1;
        while (runEnd < end && this.isMissing(runEnd)) runEnd++;
        this.startLoading(page, runEnd);
      }
      pages.push(this.loading.get(page) ?? Promise.resolve(this.kept(page)!));
    }
    return Promise.all(pages);
  }

  private kept(page: number): Uint8Array | undefined {
    return this.cache.pages.get(this.firstKey + page);
  }

  private isMissing(page: number): boolean {
    return !this.loading.has(page) && !this.kept(page);
  }

  private startLoading(first: number, end: number): void {
    const start = first * PAGE_BYTES;
    const run = this.source.read(start, Math.min(end * PAGE_BYTES, this.source.size) - start);
    for (let page = first; page < end; page++) {
      const at = (page - first) * PAGE_BYTES;
      const loaded = run.then((bytes) => {
        // A copy, so that one cached page does not keep the whole run alive.
        const copy = new Uint8Array(bytes.subarray(at, at + PAGE_BYTES));
        this.cache.pages.set(this.firstKey + page, copy);
        return copy;
      });
      this.loading.set(
        page,
        loaded.finally(() => this.loading.delete(page)),
      );
    }
  }
}
