import { LRUCache } from 'lru-cache';
import { SharedCache } from '../shared-cache';

/** Memory for unpacked clusters and directory pages. Archives that share one share its bound. */
export class ArchiveCache {
  readonly clusters: SharedCache<Uint8Array>;
  readonly pages: LRUCache<number, Uint8Array>;
  private archives = 0;

  constructor({ clusterBytes = 16 << 20, pageBytes = 8 << 20 } = {}) {
    this.clusters = new SharedCache(clusterBytes, (cluster) => cluster.length);
    this.pages = new LRUCache({ maxSize: pageBytes, sizeCalculation: (page) => page.length });
  }

  /** A number that keeps one archive's keys apart from the others'. UUIDs cannot: some files share one. */
  register(): number {
    return this.archives++;
  }
}
