import type { Asset } from '../fetch/assets';
import { isStreamed } from '../fetch/read-pages';
import { MEMORY_CACHE_BYTES, REFETCH_SHARE } from '../fetch/cache-policy';
import { contentsListBytes } from '../pack/contents-page';
import type { PackSource } from '../pack-source';
import { type Choice, reachOf } from '../recipe';
import { isCategory } from '../select/category';
import type { Candidate } from '../select/growth';
import type { IndexCost } from './index-size';
import type { PageFacts } from './page-facts';
import { coverage, mean, standardError, sum } from './statistics';
import type { Survey } from './survey';

/** An option's pages in order of relevance: those that are known by name, then a count of the others. */
export interface Selection {
  known: Candidate[];
  unknown: number;
  /** Where those start in `known` that are most like the unread ones: the furthest out. */
  furthest: number;
  /** The indexes of known pages that are passed over for their size. */
  passed: Set<number>;
}

export interface Figures {
  articles: number;
  diskBytes: number;
  /** The search index's share of that. */
  indexBytes: number;
  /** What is kept free for the index, which may turn out larger. */
  indexRoomBytes: number;
  /** The budget that it needs. */
  roomBytes: number;
  transferBytes: number;
  rawBytes: number;
  /** Pages that were not read. */
  unread: number;
  /** Whether all but the search index is. */
  exact: boolean;
}

/** What one more page adds. */
interface Cost extends IndexCost {
  articles: number;
  packedBytes: number;
  mediaBytes: number;
  mentions: number;
}

export const MIN_SAMPLE = 8;
const MIN_SURE_SAMPLE = 100;
const SURE_ERROR = 0.015;
/** A directory entry with its pointer, and what a look-up reads around one. */
export const DIRENT_BYTES = 64;
const LOOKUP_BYTES = 16 << 10;
/** An index that does not fit is lost whole, so this share more than its likely size is kept for it. */
const INDEX_MARGIN = 0.3;

/** Turns what the survey has seen so far into figures for any beginning of a selection. */
export class Estimate {
  private readonly media: 'none' | 'all';
  private readonly samples: { page: Cost[]; category: Cost[] };

  constructor(
    private readonly source: PackSource,
    private readonly survey: Survey,
    private readonly choice: Choice,
    private readonly selection: Selection,
    private readonly fixedBytes: number,
  ) {
    this.media = reachOf(choice).media;
    const factsOf = (pages: Candidate[]): PageFacts[] =>
      pages.flatMap((page) => survey.factsOf(page, this.media) ?? []);
    const read = factsOf(selection.known);
    // Unread pages are mostly the furthest out, and those differ from the overviews that lead to them.
    const furthest = factsOf(selection.known.slice(selection.furthest));
    const typicalPages = (this.media === 'none' && survey.typicalPages) || [];
    const sampleOf = (category: boolean): Cost[] => {
      const ofKind = (facts: PageFacts): boolean => isCategory(facts.item) === category;
      const others = (): PageFacts[] =>
        [...survey.facts.values()].filter(
          (facts) => ofKind(facts) && (facts.hasMedia || this.media === 'none'),
        );
      const own = [furthest, typicalPages, read]
        .map((each) => each.filter(ofKind))
        .find(({ length }) => length >= MIN_SAMPLE);
      const sample = own ?? others();
      return this.costsOf(sample.length > 0 ? sample : read);
    };
    this.samples = { page: sampleOf(false), category: sampleOf(true) };
  }

  /** Whether reading more of the first `count` pages would hardly change their size. */
  isSure(count: number): boolean {
    const sizes = this.samples.page.map(({ packedBytes }) => packedBytes);
    const { unread, diskBytes } = this.of(count);
    return sizes.length >= MIN_SURE_SAMPLE && standardError(sizes) * unread < SURE_ERROR * diskBytes;
  }

  /** The figures for the first `count` pages. */
  of(count: number): Figures {
    const known = this.selection.known.slice(0, count);
    const unknown = count - known.length;
    const total: Cost = {
      articles: 0,
      packedBytes: 0,
      mediaBytes: 0,
      mentions: 0,
      occurrences: 0,
      titleBytes: 0,
    };
    const add = (cost: Cost, times = 1): void => {
      for (const key of Object.keys(total) as (keyof Cost)[]) total[key] += cost[key] * times;
    };
    const assets = new Map<number, Asset>();
    const unread = { page: unknown, category: 0 };
    let rawBytes = 0;
    for (const page of known) {
      const facts = this.survey.factsOf(page, this.media);
      if (!facts) unread[isCategory(page.item) ? 'category' : 'page']++;
      else {
        const fresh = this.assetsOf(facts).filter(({ item }) => !assets.has(item.index));
        for (const asset of fresh) assets.set(asset.item.index, asset);
        add(this.costOf(facts, fresh));
        rawBytes += facts.rawBytes;
      }
    }
    for (const kind of ['page', 'category'] as const) {
      for (const cost of this.samples[kind]) add(cost, unread[kind] / this.samples[kind].length);
    }

    const articles = Math.round(total.articles);
    const indexBytes = this.survey.indexSize?.of(total) ?? 0;
    const lookups = this.source.hasRedirects ? Math.max(total.mentions, articles) : articles;
    const directoryBytes = coverage(
      this.source.archive.header.entryCount * DIRENT_BYTES,
      lookups * LOOKUP_BYTES,
    );
    const marginBytes = Math.round(indexBytes * INDEX_MARGIN);
    const diskBytes = Math.round(
      this.fixedBytes + total.packedBytes + contentsListBytes(articles) + indexBytes,
    );
    const clusterBytes = this.clusterBytesOf(known, [...assets.values()], unknown, diskBytes);
    const unreadCount = unread.page + unread.category;
    return {
      articles,
      diskBytes,
      indexBytes,
      indexRoomBytes: indexBytes + marginBytes,
      roomBytes: diskBytes + marginBytes,
      transferBytes: Math.round(clusterBytes + total.mediaBytes + directoryBytes),
      rawBytes,
      unread: unreadCount,
      exact: unreadCount === 0 && [...assets.values()].every(({ size }) => size !== undefined),
    };
  }

  private isTooLarge({ item, rawBytes }: PageFacts): boolean {
    return (
      this.selection.passed.has(item.index) || rawBytes > (this.choice.profile.maxArticleBytes ?? Infinity)
    );
  }

  private assetsOf(facts: PageFacts): Asset[] {
    return this.isTooLarge(facts)
      ? []
      : facts.assets.filter(({ isMedia }) => !isMedia || this.media === 'all');
  }

  private costOf(facts: PageFacts, assets: Asset[]): Cost {
    const taken = Number(!this.isTooLarge(facts));
    return {
      articles: taken,
      packedBytes: taken * facts.packedBytes + sum(assets.map(({ packedBytes }) => packedBytes)),
      occurrences: taken * (facts.index?.occurrences ?? 0),
      titleBytes: taken * (facts.index?.titleBytes ?? 0),
      mediaBytes: sum(assets.map(({ offset, size }) => (offset === undefined ? 0 : size!))),
      mentions: taken * facts.mentionCount,
    };
  }

  /** An asset that two pages of a sample share is probably in the pack already when another page wants it. */
  private costsOf(sample: PageFacts[]): Cost[] {
    const users = new Map<number, number>();
    for (const { item } of sample.flatMap(({ assets }) => assets))
      users.set(item.index, (users.get(item.index) ?? 0) + 1);
    const isOwn = ({ item, isMedia }: Asset): boolean =>
      users.get(item.index) === 1 && (isMedia || sample.length > 1);
    return sample.map((facts) => this.costOf(facts, this.assetsOf(facts).filter(isOwn)));
  }

  /** A compressed cluster must be fetched whole, however little of it is wanted. */
  private clusterBytesOf(known: Candidate[], assets: Asset[], unknown: number, diskBytes: number): number {
    const { clusters } = this.survey;
    const typical = mean([...clusters.values()].map(({ length }) => length));
    const bytesOf = (wanted: { item: { cluster: number } }[]): number =>
      sum(
        [...new Set(wanted.map(({ item }) => item.cluster))].map(
          (cluster) => clusters.get(cluster)?.length ?? typical,
        ),
      );
    const read = known.filter(({ item }) => !isStreamed(item));
    const named = bytesOf([...read, ...assets.filter(({ offset }) => offset === undefined)]);

    // On average, a page lies halfway through its cluster.
    const pagesPerCluster = 2 * mean(this.selection.known.slice(-2000).map(({ item }) => item.blob)) + 1;
    const { articleCount, sizeBytes } = this.source.description;
    const allText = Math.min(sizeBytes, (articleCount / pagesPerCluster) * typical);
    const unnamed = coverage(allText - named, unknown * typical * (1 - named / Math.max(1, allText)));

    const growing = bytesOf(known.filter(({ grows }) => grows));
    const { remote, cachePolicy } = this.source.fetcher;
    const once = named + unnamed;
    const keptBytes = Math.max(
      diskBytes,
      cachePolicy.keptBytes,
      growing - MEMORY_CACHE_BYTES - once * REFETCH_SHARE,
    );
    const unkept = Math.max(0, growing - MEMORY_CACHE_BYTES - Math.min(keptBytes, cachePolicy.limitBytes));
    return once + (remote ? (unkept * once) / Math.max(1, allText, named) : 0);
  }
}
