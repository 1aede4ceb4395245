import { LRUCache } from 'lru-cache';
import { SharedCache } from '../shared-cache';
import type { ByteSource } from '../sources/byte-source';

const USUAL_CLUSTER_BYTES = 2 << 20;
/** What an array and its place in the cache cost, however short it is. */
const ENTRY_OVERHEAD_BYTES = 300;

/** A zstd cluster's packed bytes, and the one item that is wanted, if not all are. */
export interface UnpackRequest {
  source: ByteSource;
  offset: number;
  length: number;
  blob?: number;
}

export interface CacheOptions {
  clusterBytes?: number;
  pageBytes?: number;
  /** Is offered each unpacking first. If it gives undefined, this thread does the work. */
  unpackElsewhere?(request: UnpackRequest): Promise<Uint8Array | undefined> | undefined;
}

/** Memory for unpacked clusters and directory pages. Archives that share one share its bound. */
export class ArchiveCache {
  /** Whole clusters, and single items of others. */
  readonly clusters: SharedCache<Uint8Array>;
  readonly pages: LRUCache<number, Uint8Array>;
  readonly unpackElsewhere: CacheOptions['unpackElsewhere'];
  private readonly visited: LRUCache<string, true>;
  private archives = 0;

  constructor({ clusterBytes = 16 << 20, pageBytes = 8 << 20, unpackElsewhere }: CacheOptions = {}) {
    this.clusters = new SharedCache(clusterBytes, ({ length }) => length + ENTRY_OVERHEAD_BYTES);
    this.pages = new LRUCache({ maxSize: pageBytes, sizeCalculation: (page) => page.length });
    this.visited = new LRUCache({ max: Math.ceil(clusterBytes / USUAL_CLUSTER_BYTES / 2) });
    this.unpackElsewhere = unpackElsewhere;
  }

  /** A number that keeps one archive's keys apart from the others'. UUIDs cannot: some files share one. */
  register(): number {
    return this.archives++;
  }

  /**
   * Notes a visit to a cluster, and says whether it is worth having whole: it is if readers come back to it so soon.
   * In a large archive they seldom do, and it would only push others out.
   */
  isWantedWhole(cluster: string): boolean {
    if (this.clusters.has(cluster) || this.visited.delete(cluster)) return true;
    this.visited.set(cluster, true);
    return false;
  }
}
