import { PAGE_BYTES } from '@postil/zim';
import { SMALL_ARCHIVE_BYTES } from '../fetch/assets';
import { MEMORY_CACHE_BYTES, REFETCH_SHARE } from '../fetch/cache-policy';
import type { PackSource } from '../pack-source';
import type { Recipe } from '../recipe';

/** Beside a pack this large, what memory could hold is little disk, and its entries need that memory. */
const LARGE_PACK_BYTES = 5 * MEMORY_CACHE_BYTES;

/** Keeps a remote archive's clusters on disk only while a pack may want them, so that they give way as it grows. */
export class CacheEviction {
  private readonly isActive: boolean;
  private readonly finished = new Set<number>();
  private isLastPass = false;

  constructor(
    private readonly source: PackSource,
    private readonly recipe: Recipe,
    isDryRun = false,
  ) {
    // A small archive is kept whole, and read in the order of its dry run, so that an exact size holds.
    this.isActive = source.fetcher.remote && source.fetcher.size > SMALL_ARCHIVE_BYTES && !isDryRun;
    if (!isDryRun) source.fetcher.cachePolicy.freeBytes = Infinity;
    if (recipe.expected.diskBytes > LARGE_PACK_BYTES) source.fetcher.cachePolicy.memoryBytes = 0;
    // Under a cap on bytes fetched, a second fetch would cost articles.
    if (this.isActive && !recipe.profile.maxTransferBytes)
      source.fetcher.cachePolicy.expendableBytes = (recipe.expected.transferBytes ?? 0) * REFETCH_SHARE;
  }

  /** Clusters may borrow the room that the pack has yet to fill. */
  noteWritten(bytes: number): void {
    if (!this.isActive) return;
    // In the last pass a cluster stays only until the next checkpoint, for a run that is killed before it.
    this.source.fetcher.cachePolicy.freeBytes = this.isLastPass
      ? Infinity
      : this.recipe.expected.diskBytes - bytes;
  }

  /** Drops the clusters that are done with, and orders the wanted ones so that those on disk are used up first. */
  async beginLastPass(wanted: number[], all: Iterable<number>): Promise<number[]> {
    if (!this.isActive) return wanted;
    const { archive, fetcher } = this.source;
    this.isLastPass = true;
    for (const cluster of all) this.finished.add(cluster);
    const [held, others]: [number[], number[]] = [[], []];
    for (const cluster of wanted) {
      this.finished.delete(cluster);
      (fetcher.holds(await archive.clusterExtent(cluster)) ? held : others).push(cluster);
    }
    await this.dropFinished();
    return [...held, ...others];
  }

  noteRead(cluster: number): void {
    if (this.isLastPass) this.finished.add(cluster);
  }

  async dropFinished(): Promise<void> {
    if (this.finished.size === 0) return;
    const { archive, fetcher } = this.source;
    // A run that resumes reads the metadata again.
    for await (const entry of archive.entries(await archive.range('M')))
      if (entry.kind === 'item') this.finished.delete(entry.cluster);
    for (const cluster of this.finished) {
      const { offset, length } = await archive.clusterExtent(cluster);
      // Its first bytes were read as part of a page.
      const before = offset % PAGE_BYTES;
      await fetcher.forget({ offset: offset - before, length: length + before });
    }
    this.finished.clear();
  }
}
