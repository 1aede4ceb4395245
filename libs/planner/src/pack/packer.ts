import {
  type ByteSink,
  entryOverhead,
  isCompressible,
  type Item,
  type NewItem,
  type WriterCheckpoint,
  ZimWriter,
} from '@postil/zim';
import type { Asset } from '../fetch/assets';
import { fetchAssets } from '../fetch/fetch-assets';
import { withinCap } from '../fetch/fetcher';
import { type Page, readPages } from '../fetch/read-pages';
import { IndexSet } from '../index-set';
import type { PackSource } from '../pack-source';
import { PlanError } from '../errors';
import { findNamed, type Named, notesOnSkipped, reachOf, type Recipe, seedOf } from '../recipe';
import { shelfFor } from '../select/books';
import { isCategory } from '../select/category';
import { CONTENTS_PATH, Growth, type Tier } from '../select/growth';
import type { Links } from '../select/link-targets';
import { PageList } from '../select/page-list';
import { CacheEviction } from './cache-eviction';
import { addContentsPage, contentsListBytes } from './contents-page';
import { PackState, type PackCheckpoint } from './pack-state';
import { packMetadata } from './pack-metadata';
import { addRedirects } from './redirects';

export interface PackProgress {
  phase: 'planning' | 'articles' | 'media' | 'indexing' | 'finishing';
  fraction: number;
  articles: number;
  expectedArticles: number;
  diskBytes: number;
  fetchedBytes: number;
}

export interface PackerSettings {
  /** Those saved by an earlier run, to go on from. */
  checkpoints?: Iterable<PackCheckpoint>;
  save?: (checkpoint: PackCheckpoint) => Promise<void>;
  onProgress?: (progress: PackProgress) => void;
  signal?: AbortSignal;
  /** Only the size is wanted, so media need not be fetched. */
  dryRun?: boolean;
}

export interface PackResult {
  articles: number;
  sizeBytes: number;
  notes: string[];
}

const CHECKPOINT_BYTES = 2 << 20;
const CHECKPOINT_MS = 2000;
/** Bytes this close together cost less to fetch than to skip with another request. */
const MERGE_GAP_BYTES = 16 << 10;
/** The share of the budget that is kept for redirects, which are known only at the end. */
const REDIRECT_SHARE = 0.015;
const EMPTY_CONTENTS_BYTES = 600;
/** Pictures wait, so that neighbours can share a request, but no more than this many, which would fill the memory. */
const MAX_OWED = 10_000;
const MAX_SPREAD_AT_ONCE = 10_000;

const copyOf = ({ path, title, mimeType }: Item): Omit<NewItem, 'content'> => ({ path, title, mimeType });

/** Writes a recipe. A page goes in with all that it needs or not at all, and the budget is never passed. */
export class Packer {
  private readonly state: PackState;
  private readonly taken = new PageList();
  private readonly eviction: CacheEviction;
  private payAtCount = MAX_OWED;
  private saved = { at: Date.now(), fetchedBytes: 0 };
  private readonly notes: string[] = [];
  private missingMedia = 0;
  private stoppedByCap = false;

  private constructor(
    private readonly source: PackSource,
    private readonly recipe: Recipe,
    private readonly writer: ZimWriter,
    private readonly settings: PackerSettings,
  ) {
    this.state = new PackState(settings.checkpoints ?? [], (path) => writer.has(path));
    source.fetcher.fetchedBytes += this.state.earlierFetchedBytes;
    this.eviction = new CacheEviction(source, recipe, settings.dryRun);
  }

  static async open(
    source: PackSource,
    recipe: Recipe,
    sink: ByteSink,
    settings: PackerSettings,
  ): Promise<Packer> {
    function* saved(): Generator<WriterCheckpoint> {
      for (const { writer } of settings.checkpoints ?? []) yield writer;
    }
    const writer = await ZimWriter.create(sink, saved());
    if (!writer.has('Name', 'M')) {
      await writer.addMetadata(packMetadata(source, recipe));
      await writer.addIllustration(48, source.cover);
    }
    return new Packer(source, recipe, writer, settings);
  }

  /** Adds everything but the search index. */
  async fill(named?: Named): Promise<void> {
    const { source, recipe, writer, state } = this;

    this.capTransfer();
    named ??= await findNamed(source, recipe);
    this.notes.push(...notesOnSkipped(recipe, named));
    await this.takePages(named);
    await this.addPages(() => true);
    if (state.articles === 0) throw new PlanError('No article fits the budget and the limits.');
    await this.addMedia([...state.owed.values()]);
    this.missingMedia += state.owed.size;
    await this.checkpoint();

    this.report('finishing');
    const { taken: pages } = this;
    const limit = recipe.budgetBytes - recipe.expected.indexBytes;
    if (writer.has(CONTENTS_PATH)) return;
    const beforeContents = limit - EMPTY_CONTENTS_BYTES - contentsListBytes(state.articles);
    if (source.hasRedirects)
      await withinCap(
        addRedirects(source.archive, writer, {
          mentions: state.mentions,
          pages,
          limit: beforeContents,
          step: () => this.step('finishing'),
        }),
      );
    await addContentsPage(writer, { title: source.description.title, pages, total: state.articles, limit });
    await this.checkpoint();
  }

  /** `indexes` are left out, and the result says so, unless all of them fit. */
  async finish(indexes: (NewItem & { content: { size: number } })[] = []): Promise<PackResult> {
    const { writer, recipe, state } = this;
    const notes = [...this.notes];
    const indexBytes = indexes.reduce(
      (sum, { path, content }) => sum + entryOverhead(path) + 100 + content.size,
      0,
    );
    if (await writer.fits(recipe.budgetBytes - indexBytes))
      for (const index of indexes) await writer.addItem(index);
    else if (indexes.length > 0) notes.push('The search index did not fit the budget, and was left out.');
    if (this.missingMedia > 0)
      notes.push(`${this.missingMedia} of the pictures did not fit, and were left out.`);
    if (this.stoppedByCap) notes.push('The cap on bytes fetched was reached before every article was in.');

    const shelf = await shelfFor(this.source.documents, this.written());
    const { size } = await writer.finish({ mainPath: shelf && writer.has(shelf) ? shelf : CONTENTS_PATH });
    if (size > recipe.budgetBytes)
      throw new PlanError('The budget is too small even for the contents page of this pack.');
    return { articles: state.articles, sizeBytes: size, notes };
  }

  private *written(): Generator<Item> {
    for (let at = 0; at < this.taken.length; at++) {
      const { item } = this.taken.at(at);
      if (this.writer.has(item.path)) yield item;
    }
  }

  report(phase: PackProgress['phase']): void {
    const { expected } = this.recipe;
    const { articles } = this.state;
    const diskBytes = Math.min(this.writer.maxSize, this.recipe.budgetBytes);
    // Articles take most of the time, since each costs a cluster.
    const fraction =
      0.7 * Math.min(1, articles / expected.articles) + 0.29 * Math.min(1, diskBytes / expected.diskBytes);
    const { fetchedBytes } = this.source.fetcher;
    this.settings.onProgress?.({
      phase,
      fraction,
      articles,
      expectedArticles: expected.articles,
      diskBytes,
      fetchedBytes,
    });
  }

  /** Pages that grow are written tier by tier. All others wait, so that each of their clusters is fetched once. */
  private async takePages(named: Named): Promise<void> {
    const { source, recipe, taken } = this;
    const growth = new Growth(source.archive, await seedOf(source, recipe, named), recipe.maxPages);
    const room = (): number => recipe.maxPages - taken.length;
    /** The pages that were taken last and that grow. */
    let growing = new IndexSet();
    const categories = new IndexSet();
    const take = (tier: Tier = []): number => {
      const count = Math.min(tier.length, room());
      growing = new IndexSet();
      for (let at = 0; at < count; at++) {
        const { item, depth, grows } = tier.at(at)!;
        taken.push(item, depth);
        if (grows) growing.add(item.index);
        if (isCategory(item)) categories.add(item.index);
      }
      return count;
    };
    const note = (index: number, links: Links): boolean => {
      if (growing.has(index)) growth.note(links, categories.has(index));
      return growing.has(index);
    };

    take(await growth.nextTier());
    // What was asked for by name goes in first, in case room runs out.
    for (
      let isFirst = true;
      room() > 0 && (!growing.isEmpty || (isFirst && growth.hasMoreSpread));
      isFirst = false
    ) {
      for (const [index, links] of this.state.earlierLinks()) note(index, links);
      await this.addPages((index) => isFirst || growing.has(index), note);
      take(await withinCap(growth.nextTier()));
    }
    while (room() > 0 && take(await withinCap(growth.nextSpread(Math.min(room(), MAX_SPREAD_AT_ONCE)))) > 0);
  }

  /** `note` takes a page's links, and says whether they must be saved. Without it, this is the last pass. */
  private async addPages(
    isWanted: (index: number) => boolean,
    note?: (index: number, links: Links) => boolean,
  ): Promise<void> {
    const { taken, state, eviction } = this;
    const open = taken.byCluster((index) => isWanted(index) && !state.pages.has(index));
    function* itemsOf(clusters: number[]): Generator<Item[]> {
      for (const cluster of clusters) yield open.itemsIn(cluster);
    }
    const addAll = async (): Promise<true> => {
      const clusters = note
        ? open.clusters
        : await eviction.beginLastPass(open.clusters, taken.allClusters());
      eviction.noteWritten(this.writer.maxSize);
      for await (const group of readPages(this.source, itemsOf(clusters), reachOf(this.recipe).media)) {
        for (const page of group) {
          await this.addPage(page);
          state.notePage(page.item.index, note?.(page.item.index, page.links) ? page.links : null);
          if (page.isLastOfCluster) eviction.noteRead(page.item.cluster);
        }
        eviction.noteWritten(this.writer.maxSize);
        if (state.owed.size >= this.payAtCount) await this.addSomeMedia();
        this.capTransfer();
        if (await this.step('articles')) await eviction.dropFinished();
      }
      return true;
    };
    if (!(await withinCap(addAll()))) this.stoppedByCap = true;
    if (note) return;
    await this.checkpoint();
    await eviction.dropFinished();
  }

  private async addPage({ item, content, sizeBytes, target, assets, mentions }: Page): Promise<void> {
    const { writer, state, recipe } = this;
    if (sizeBytes > (recipe.profile.maxArticleBytes ?? Infinity) || recipe.passed?.includes(item.index))
      return;
    const isNew = (path: string): boolean => !writer.has(path) && !state.owed.has(path);
    const fresh = [...new Map(assets.map((asset) => [asset.item.path, asset])).values()].filter(
      (asset) => (!content || asset.item.path !== item.path) && isNew(asset.item.path),
    );
    const isText = (asset: Asset): boolean => !asset.isMedia && isCompressible(asset.item.mimeType);
    const later = fresh.filter((asset) => !isText(asset));
    const aliases = assets.filter(({ path, item }) => path !== item.path && isNew(path));

    const items = content && isNew(item.path) ? [{ ...copyOf(item), content }] : [];
    for (const asset of fresh.filter(isText)) {
      items.push({
        ...copyOf(asset.item),
        // The page behind a stub is an article, and may be asked for later in its own right.
        front: asset.item.path === target ? undefined : false,
        content: await this.source.archive.read(asset.item),
      });
    }
    const promised = [
      ...later.map(({ packedBytes }) => packedBytes),
      ...aliases.map(({ path }) => entryOverhead(path)),
    ];
    const extras =
      EMPTY_CONTENTS_BYTES + contentsListBytes(state.articles + 1) + recipe.budgetBytes * REDIRECT_SHARE;
    const reserved = promised.reduce(
      (sum, bytes) => sum + bytes,
      state.owedBytes + extras + recipe.expected.indexBytes,
    );
    const transfer = later.reduce(
      (sum, { size }) => sum + (size ?? 0),
      this.source.fetcher.fetchedBytes + state.owedTransferBytes,
    );
    if (later.length > 0 && transfer > this.transferCap) return void (this.stoppedByCap = true);
    if (!(await writer.addIfFits(items, recipe.budgetBytes - reserved))) return;

    for (const asset of later) state.owe(asset);
    for (const { path, item } of aliases) writer.addRedirect({ path, target: item.path });
    state.noteArticle(this.source.hasRedirects ? mentions : []);
  }

  /** Drawings in compressed clusters go on waiting, so that each of those is fetched once. */
  private async addSomeMedia(): Promise<void> {
    const { owed } = this.state;
    await this.addMedia([...owed.values()].filter(({ offset }) => offset !== undefined));
    this.payAtCount = owed.size + MAX_OWED;
  }

  private async addMedia(wanted: Asset[]): Promise<void> {
    const { writer, state, recipe } = this;
    const { archive, fetcher } = this.source;
    const limit = recipe.budgetBytes - recipe.expected.indexBytes - EMPTY_CONTENTS_BYTES;
    const add = async (asset: Asset, content: Uint8Array | undefined): Promise<void> => {
      const item = copyOf(asset.item);
      const room = limit - (state.owedBytes - asset.packedBytes);
      if (content) {
        if (!(await writer.addIfFits([{ ...item, content }], room))) this.missingMedia++;
      } else if (await writer.fits(room - asset.size! - entryOverhead(item.path, item.title) - 32)) {
        await writer.addItem({ ...item, content: { size: asset.size!, chunks: archive.stream(asset.item) } });
      } else this.missingMedia++;
      state.settle(asset);
    };
    if (this.settings.dryRun) {
      const plain = wanted.filter(({ item }) => !isCompressible(item.mimeType));
      for (const asset of plain)
        await add(asset, asset.size! <= CHECKPOINT_BYTES ? new Uint8Array(asset.size!) : undefined);
    } else fetcher.capBytes = this.transferCap;

    const addAll = async (): Promise<void> => {
      const gapBytes = this.transferCap === Infinity ? MERGE_GAP_BYTES : 0;
      const unpaid = wanted.filter(({ item }) => state.owed.has(item.path));
      for await (const batch of fetchAssets(archive, unpaid, gapBytes)) {
        for (const { asset, content } of batch) await add(asset, content);
        await this.step('media');
      }
    };
    // Each picture is fetched once, and the pack itself keeps it.
    fetcher.keeps = this.settings.dryRun === true;
    await withinCap(addAll());
    fetcher.keeps = true;
  }

  private get transferCap(): number {
    return (this.source.fetcher.remote && this.recipe.profile.maxTransferBytes) || Infinity;
  }

  /** Holds back what the promised media will take. */
  private capTransfer(): void {
    if (!this.settings.dryRun) this.source.fetcher.capBytes = this.transferCap - this.state.owedTransferBytes;
  }

  /** Reports, and saves if enough has happened or the run is to stop. True if it saved. */
  private async step(phase: PackProgress['phase']): Promise<boolean> {
    const { signal } = this.settings;
    const { fetchedBytes, remote } = this.source.fetcher;
    const hasFetchedMuch = remote && fetchedBytes - this.saved.fetchedBytes >= CHECKPOINT_BYTES;
    const isDue = hasFetchedMuch || Date.now() - this.saved.at >= CHECKPOINT_MS || signal?.aborted === true;
    if (isDue) await this.checkpoint();
    this.report(phase);
    signal?.throwIfAborted();
    return isDue;
  }

  private async checkpoint(): Promise<void> {
    const { fetcher } = this.source;
    if (!this.settings.save) return;
    // Nothing becomes durable unless the source is known to have been the same throughout.
    await fetcher.assertUnchanged();
    const { fetchedBytes } = fetcher;
    await this.settings.save({
      ...this.state.takeChanges(),
      writer: await this.writer.checkpoint(),
      fetchedBytes,
    });
    this.saved = { at: Date.now(), fetchedBytes };
  }
}
