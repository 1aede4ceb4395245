import { entryOverhead, type Extent, type Item, type PackProfile } from '@postil/zim';
import { withinCap } from '../fetch/fetcher';
import { byCluster, isStreamed, type Page, readPages } from '../fetch/read-pages';
import type { PackSource } from '../pack-source';
import type { OptionId } from '../recipe';
import type { Candidate } from '../select/growth';
import type { Links } from '../select/link-targets';
import { CompressionSample } from './compression-sample';
import type { IndexSize } from './index-size';
import type { PageFacts } from './page-facts';
import { sampleTypicalPages } from './typical-pages';

export interface Allowance {
  /** Stop before the fetcher's count passes this. */
  fetchedBytes: number;
  /** Past this count, links are no longer looked up but only counted. */
  lookupBytes: number;
  /** Stop once this much HTML has been read in all. */
  parsedBytes: number;
  /** Only whether the pages fit is wanted, not their size. Fetch for that no further than this. */
  fitOnlyBytes?: number;
  /** Asked after each group, to stop early. */
  isEnough?: () => boolean;
}

const PARALLEL_EXTENTS = 256;
/** The links of one tier are read up to this many, which bounds the memory that ranking and counting them take. */
const MAX_LINKS = 200_000;

/** Reads pages for the plan, and remembers what it learnt for all of the plan's options. */
export class Survey {
  readonly facts = new Map<number, PageFacts>();
  /** Where each cluster that holds a candidate lies. */
  readonly clusters = new Map<number, Extent>();
  /** How many articles each option has drawn from all over the archive. */
  readonly drawn = new Map<OptionId, number>();
  parsedBytes = 0;
  /** Pages that belong to no option, for one of which too few could be read. */
  typicalPages?: PageFacts[];

  private readonly sample = new CompressionSample();

  constructor(
    private readonly source: PackSource,
    private readonly signal?: AbortSignal,
    readonly indexSize?: IndexSize,
  ) {}

  factsOf({ item }: Candidate, media: PackProfile['media']): PageFacts | undefined {
    const facts = this.facts.get(item.index);
    return facts && (facts.hasMedia || media === 'none') ? facts : undefined;
  }

  linksOf({ item }: Candidate): Links | undefined {
    const links = this.facts.get(item.index)?.links;
    return links === undefined ? undefined : (JSON.parse(links) as Links);
  }

  async sampleTypicalPages(): Promise<void> {
    this.typicalPages ??= (await withinCap(sampleTypicalPages(this.source.archive, this.indexSize))) ?? [];
  }

  async measureClusters(items: Item[]): Promise<void> {
    const clusters = [...new Set(items.map(({ cluster }) => cluster))].filter(
      (each) => !this.clusters.has(each),
    );
    for (let first = 0; first < clusters.length; first += PARALLEL_EXTENTS) {
      await Promise.all(
        clusters.slice(first, first + PARALLEL_EXTENTS).map(async (cluster) => {
          const extent = await withinCap(this.source.archive.clusterExtent(cluster));
          if (extent) this.clusters.set(cluster, extent);
        }),
      );
    }
  }

  /** Reads as many of `pages` as are allowed, and returns how many that was. */
  async read(pages: Candidate[], media: PackProfile['media'], allowance: Allowance): Promise<number> {
    const growing = new Set(pages.filter(({ grows }) => grows).map(({ item }) => item.index));
    const unread = pages.filter((page) => {
      const facts = this.factsOf(page, media);
      return !facts || (page.grows && !facts.links);
    });
    let [count, links] = [0, 0];
    const readAll = async (): Promise<void> => {
      if (this.parsedBytes >= allowance.parsedBytes || allowance.isEnough?.()) return;
      const clusters = this.affordable(byCluster(unread.map(({ item }) => item)), allowance);
      for await (const group of readPages(this.source, clusters, media, this.indexSize !== undefined)) {
        this.signal?.throwIfAborted();
        await this.learn(group, media, growing);
        count += group.length;
        for (const page of group) if (growing.has(page.item.index)) links += page.links.length;
        if (links > MAX_LINKS) break;
        // The clusters were counted beforehand, but looking up pictures costs too.
        const isSpent =
          media === 'all' &&
          this.source.fetcher.remote &&
          this.source.fetcher.fetchedBytes > allowance.fetchedBytes;
        if (isSpent || this.parsedBytes >= allowance.parsedBytes || allowance.isEnough?.()) break;
      }
    };
    await withinCap(readAll());
    await this.sample.measure();
    return count;
  }

  /** Over a network: first the clusters that are here already, then those that tell the most for their bytes. */
  private affordable(clusters: Item[][], allowance: Allowance): Item[][] {
    const { fetcher } = this.source;
    if (!fetcher.remote) return clusters;
    const cost = (items: Item[]): number => {
      if (items.every(isStreamed)) return 0;
      const extent = this.clusters.get(items[0]!.cluster);
      return extent ? (fetcher.holds(extent) ? 0 : extent.length) : Infinity;
    };
    let room = Math.max(0, allowance.fetchedBytes - fetcher.fetchedBytes);
    return clusters
      .filter((items) => cost(items) <= room)
      .sort((a, b) => Math.sign(cost(a)) - Math.sign(cost(b)) || b.length - a.length)
      .filter((items) => (room -= cost(items)) >= 0);
  }

  private async learn(group: Page[], media: PackProfile['media'], growing: Set<number>): Promise<void> {
    for (const { item, content, sizeBytes, html, links, mentions, assets } of group) {
      const before = this.facts.get(item.index);
      const keepsAssets = before?.hasMedia === true;
      const facts: PageFacts = {
        item,
        rawBytes: sizeBytes,
        packedBytes: before?.packedBytes ?? entryOverhead(item.path, item.title),
        assets: keepsAssets ? before.assets : assets,
        hasMedia: keepsAssets || media === 'all',
        mentionCount: mentions.length,
        index: before?.index ?? this.indexSize?.learn(item, html, sizeBytes),
        links: growing.has(item.index) ? JSON.stringify(links) : before?.links,
      };
      this.facts.set(item.index, facts);
      this.parsedBytes += content?.length ?? 0;
      // A page that is read again must not be compressed beside its own copy.
      if (content && !before) await this.sample.add(facts, content);
    }
    await this.sample.measureIfDoubled();
  }
}
