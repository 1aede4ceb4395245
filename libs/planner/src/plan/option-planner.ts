import { withinCap } from '../fetch/fetcher';
import { fixedBytesOf } from '../pack/pack-metadata';
import type { PackSource } from '../pack-source';
import { type Choice, reachOf } from '../recipe';
import { isCategory } from '../select/category';
import { type Candidate, Growth, type Seed, type Tier } from '../select/growth';
import type { Links } from '../select/link-targets';
import { ReachEstimator } from './reach-estimator';
import { DIRENT_BYTES, Estimate, type Figures, MIN_SAMPLE, type Selection } from './estimate';
import { MAX_SURE_DEPTH, type OptionRange, rangeOf } from './option-range';
import { coverage, mean } from './statistics';
import type { Allowance, Survey } from './survey';

/** An option is cut a little short of its limits, so that the pack has room for all that the plan promised. */
const FILL = 0.96;
const TRANSFER_FILL = 0.9;
const SLACK_BYTES = 2000;
/** Enough of a tier to see whether all of it fits, before more is spent on it. */
const PILOT_PAGES = 12;
const MAX_SETTLING_ROUNDS = 12;
/** One page with a film must not end an option that would leave more than this share of its budget unused. */
const MAX_UNUSED = 0.15;
const MAX_PASSED = 50;
const CLEARLY_FITS = 1 / 3;
/** Past this many pages, a tier has only a sample listed and the rest counted, which bounds a plan's memory. */
const MAX_LISTED = 50_000;
const LISTED_SAMPLE = 5000;
const MAX_SPREAD = { local: MAX_LISTED, remote: 256, smallDirectory: 4096 };
/** A directory is small if all of it takes no more than this share of a remote allowance. */
const SMALL_DIRECTORY_SHARE = 0.25;
/** What drawing one article from a remote directory fetches, and the fewest that are worth drawing. */
const DRAW_BYTES = 16 << 10;
const MIN_SPREAD = 20;
/** The share of a remote allowance that pages may take before their links and the next tier have had theirs. */
const GROWING_SHARE = 0.7;

export interface PlannedOption {
  figures: Figures;
  /** How many of the selection's pages the pack may take. */
  maxPages: number;
  cut: boolean;
  known: Candidate[];
  /** The paths of a few more of its pages, which were not looked up. */
  linked: string[];
  passed: number[];
  /** The smallest budget that would hold one article, if the option has any. */
  leastBytes: number | undefined;
  range?: OptionRange;
}

const listOf = (tier: Tier, most = Infinity): Candidate[] =>
  Array.from({ length: Math.min(most, tier.length) }, (_, at) => tier.at(at)!);

/** Grows one option until it is whole or no more fits, reading no more than it is allowed. */
export class OptionPlanner {
  private readonly selection: Selection = { known: [], unknown: 0, furthest: 0, passed: new Set() };
  private readonly growth: Growth;
  private readonly media: 'none' | 'all';
  private readonly fixedBytes: number;
  private namedCount = 0;
  private linked: string[] = [];
  /** How many pages are known to be in the selection, listed or not. */
  private seenCount = 0;
  private isGuessed = false;

  constructor(
    private readonly source: PackSource,
    private readonly survey: Survey,
    private readonly choice: Choice,
    private readonly seed: Seed,
    private readonly allowance: Allowance,
  ) {
    this.growth = new Growth(source.archive, seed);
    this.media = reachOf(choice).media;
    this.fixedBytes = fixedBytesOf(source, choice);
  }

  async plan(): Promise<PlannedOption> {
    const isWhole = (await this.grow()) && (await this.spread());
    await this.readWhatFits();
    await this.makeSureOfSample();
    const count = await this.settle();
    const estimate = this.estimate();
    const { known, passed } = this.selection;
    const first = known.findIndex((_, at) => at < 1000 && estimate.of(at + 1).articles > 0);
    const figures = estimate.of(count);
    const cut = !isWhole || count < this.size || passed.size > 0;
    // An estimate may have missed pages, and the pack should take them if they fit.
    const maxPages =
      cut || figures.exact ? count : Math.ceil((count * this.choice.budgetBytes) / figures.roomBytes);
    const pages = {
      seen: this.seenCount,
      likely: this.size,
      isGuessed: this.isGuessed,
      most: Math.min(maxPages, this.source.description.articleCount),
    };
    return {
      figures,
      maxPages,
      cut,
      range:
        figures.exact || this.seed.depth <= MAX_SURE_DEPTH
          ? undefined
          : rangeOf(estimate, pages, this.choice),
      known: known.slice(0, count).filter(({ item }) => !passed.has(item.index)),
      linked: this.linked,
      passed: [...passed],
      leastBytes: first < 0 ? undefined : Math.ceil((estimate.of(first + 1).roomBytes + SLACK_BYTES) / FILL),
    };
  }

  private get size(): number {
    return this.selection.known.length + this.selection.unknown;
  }

  /** False if it stopped for lack of room. */
  private async grow(): Promise<boolean> {
    const { selection, survey, growth, allowance } = this;
    const spent = this.source.fetcher.fetchedBytes;
    const forGrowing = {
      ...allowance,
      fetchedBytes: spent + (allowance.fetchedBytes - spent) * GROWING_SHARE,
    };
    let tier = await growth.nextTier();
    this.namedCount = tier.length;
    const reach = new ReachEstimator(new Set(listOf(tier).map(({ item }) => item.index)));
    let sizeBefore = 0;
    for (let isFirst = true; tier.length > 0; isFirst = false) {
      const listed = listOf(tier, Math.max(LISTED_SAMPLE, MAX_LISTED - selection.known.length));
      selection.furthest =
        selection.known.length + listed.findIndex(({ depth }) => depth === listed.at(-1)!.depth);
      await this.append(listed);
      this.seenCount += tier.length;
      this.resize(this.seenCount + reach.unseen);
      await survey.read(listed.slice(0, PILOT_PAGES), this.media, isFirst ? allowance : forGrowing);
      if (this.fit() < this.size && (await this.settle()) < this.size) return false;

      const growing = listed.filter(({ grows }) => grows);
      // Over a network, the links of many pages tell more than the pictures of a few.
      const media = this.source.fetcher.remote && !isFirst ? 'none' : this.media;
      await survey.read(growing, media, isFirst ? allowance : forGrowing);
      if (growing.length === 0 && listed.length === tier.length) break;

      const { next, unnamed } = await this.follow(tier, reach);
      const before = this.size;
      const isUnread = !growing.some(({ item }) => survey.facts.get(item.index)?.links);
      if (next && !isUnread) this.resize(this.seenCount + reach.unseen);
      else {
        this.resize(this.seenCount + unnamed + reach.unseen);
        const steps = this.seed.depth - listed.at(-1)!.depth;
        // Even a category at the last depth has members.
        if (isUnread) this.guess(before - sizeBefore, Math.max(Number(growing.length > 0), steps));
        else this.guess(this.size - before, steps - 1);
        break;
      }
      [tier, sizeBefore] = [next, before];
    }
    return true;
  }

  private async spread(): Promise<boolean> {
    const { selection, growth } = this;
    const most = this.mostToDraw();
    if (growth.hasMoreSpread) selection.furthest = selection.known.length;
    for (let drawn = 0; growth.hasMoreSpread;) {
      selection.unknown = Math.max(1, this.source.description.articleCount - selection.known.length);
      await this.makeSureOfSample();
      const missing = this.fit() - selection.known.length;
      if (missing <= 0 && (await this.settle()) <= selection.known.length) return false;
      const isSmall = this.source.archive.header.entryCount <= 10_000;
      if (drawn >= most && !isSmall) return true;
      const tier = await this.lookUp(() =>
        growth.nextSpread(isSmall ? Infinity : Math.min(most - drawn, Math.max(PILOT_PAGES, missing))),
      );
      if (!tier) return true;
      drawn += tier.length;
      this.survey.drawn.set(this.choice.option, drawn);
      await this.append(tier);
      selection.unknown = 0;
      await this.survey.read(tier.slice(0, PILOT_PAGES), this.media, this.allowance);
    }
    return true;
  }

  private mostToDraw(): number {
    const { fetcher, archive } = this.source;
    if (!fetcher.remote) return MAX_SPREAD.local;
    const room = this.allowance.fetchedBytes - fetcher.fetchedBytes;
    const affordable =
      archive.header.entryCount * DIRENT_BYTES <= room * SMALL_DIRECTORY_SHARE
        ? MAX_SPREAD.smallDirectory
        : Math.min(MAX_SPREAD.remote, Math.floor(room / DRAW_BYTES));
    // An option that is planned again has paid for its draws, and must not be sized from fewer.
    return Math.max(MIN_SPREAD, affordable, this.survey.drawn.get(this.choice.option) ?? 0);
  }

  /**
   * The tier after `tier`, of which `reach` is told too. If the links cannot be looked up, there is none, and each path
   * that is new counts as an `unnamed` page.
   */
  private async follow(tier: Tier, reach: ReachEstimator): Promise<{ next?: Tier; unnamed: number }> {
    const { growth, survey } = this;
    const growing: { index: number; links?: Links }[] = [];
    for (let at = 0; at < tier.length; at++) {
      const page = tier.at(at)!;
      if (!page.grows) continue;
      const links = survey.linksOf(page);
      if (links) growth.note(links, isCategory(page.item));
      growing.push({ index: page.item.index, links });
    }
    const indexes = new Map<string, number>();
    const next = await this.lookUp(() => growth.nextTier((path, index) => indexes.set(path, index)));
    let unnamed = 0;
    if (!next) {
      indexes.clear();
      for (const { item } of this.selection.known) indexes.set(item.path, item.index);
      for (const { links = [] } of growing)
        for (const [path] of links) if (!indexes.has(path)) indexes.set(path, -++unnamed);
      this.linked = [...indexes.keys()].slice(indexes.size - unnamed).slice(0, PILOT_PAGES);
    }
    const targetsOf = (links: Links): number[] => [
      ...new Set(links.flatMap(([path]) => indexes.get(path) ?? [])),
    ];
    reach.add(growing.map(({ index, links }) => ({ index, targets: links && targetsOf(links) })));
    return { next, unnamed };
  }

  /** For `steps` from pages of which none was read: each links as the pages that were read do, to anywhere. */
  private guess(frontier: number, steps: number): void {
    const { articleCount } = this.source.description;
    this.isGuessed ||= steps > 0;
    const links = Math.max(1, mean([...this.survey.facts.values()].map(({ mentionCount }) => mentionCount)));
    for (let step = 0; step < steps; step++) {
      const left = Math.max(0, articleCount - this.size);
      frontier = Math.ceil(coverage(left, (frontier * links * left) / articleCount));
      this.resize(this.size + frontier);
    }
  }

  private resize(pages: number): void {
    const { selection, source } = this;
    selection.unknown = Math.max(
      0,
      Math.min(pages, source.description.articleCount) - selection.known.length,
    );
  }

  /** Undefined if it needs more of the directory than this option may fetch. */
  private async lookUp<Found>(work: () => Promise<Found>): Promise<Found | undefined> {
    const { fetcher } = this.source;
    const { capBytes } = fetcher;
    fetcher.capBytes = Math.min(capBytes, this.allowance.lookupBytes);
    return withinCap(work()).finally(() => (fetcher.capBytes = capBytes));
  }

  private async append(tier: Candidate[]): Promise<void> {
    this.selection.known = this.selection.known.concat(tier);
    await this.survey.measureClusters(tier.map(({ item }) => item));
  }

  /** How many pages to take, after passing over those that are far too large for the room that is left. */
  private async settle(): Promise<number> {
    const { known, passed } = this.selection;
    for (;;) {
      const count = await this.readWhatFits();
      const next = known[count];
      const isPassable =
        next && count >= this.namedCount && passed.size < MAX_PASSED && this.survey.factsOf(next, this.media);
      if (!isPassable) return count;
      const [before, after] = [count, count + 1].map((each) => this.estimate().of(each).roomBytes) as [
        number,
        number,
      ];
      const { budgetBytes } = this.choice;
      if (before > budgetBytes * (1 - MAX_UNUSED) || after + SLACK_BYTES <= budgetBytes * FILL) return count;
      passed.add(next.item.index);
    }
  }

  /** Reads the pages that seem to fit, which changes how many do, until that holds still. */
  private async readWhatFits(): Promise<number> {
    for (let round = 0; round < MAX_SETTLING_ROUNDS; round++) {
      const count = this.fit();
      this.lendDisk(count);
      // A few more than fit, so that the last one that does not is known rather than guessed.
      const pages = this.selection.known.slice(0, Math.ceil(count * 1.01) + 2);
      if ((await this.survey.read(pages, this.media, this.allowanceToSize(count))) === 0) return count;
    }
    return this.fit();
  }

  /** Unread pages must not be sized from the overviews that lead to them. */
  private async makeSureOfSample(): Promise<void> {
    const { survey, media, selection } = this;
    if (media === 'all' || !this.source.fetcher.remote) return;
    const furthest = selection.known.slice(selection.furthest);
    const read = furthest.filter((page) => survey.factsOf(page, media)).length;
    if (read < MIN_SAMPLE && (read < furthest.length || selection.unknown > 0))
      await survey.sampleTypicalPages();
  }

  /** What is sampled waits on disk until the pack has used it, so no more is fetched than tells something. */
  private allowanceToSize(count: number): Allowance {
    const { allowance } = this;
    const { remote, size } = this.source.fetcher;
    if (!remote || size <= allowance.fetchedBytes * 2) return allowance;
    const { fitOnlyBytes } = allowance;
    const clearlyFits = (): boolean =>
      this.survey.facts.size >= PILOT_PAGES &&
      !this.choice.profile.maxTransferBytes &&
      this.estimate().of(count).diskBytes < this.choice.budgetBytes * CLEARLY_FITS;
    return {
      ...allowance,
      fetchedBytes: Math.min(allowance.fetchedBytes, fitOnlyBytes ?? Infinity),
      isEnough: () => (fitOnlyBytes !== undefined && clearlyFits()) || this.estimate().isSure(count),
    };
  }

  /** A sample that is taken for a pack may borrow the room that the pack will fill. */
  private lendDisk(count: number): void {
    const { cachePolicy } = this.source.fetcher;
    cachePolicy.freeBytes = Math.max(cachePolicy.freeBytes, this.estimate().of(count).diskBytes);
  }

  private estimate(): Estimate {
    return new Estimate(this.source, this.survey, this.choice, this.selection, this.fixedBytes);
  }

  /** How many pages fit both the budget and the cap on transfer. */
  private fit(): number {
    const estimate = this.estimate();
    const { budgetBytes, profile } = this.choice;
    const fits = (count: number): boolean => {
      const { roomBytes, transferBytes } = estimate.of(count);
      const transferCap = (profile.maxTransferBytes ?? Infinity) * TRANSFER_FILL;
      return roomBytes + SLACK_BYTES <= budgetBytes * FILL && transferBytes <= transferCap;
    };
    if (fits(this.size)) return this.size;
    let fitting = 0;
    for (let tooMany = this.size; tooMany - fitting > 1;) {
      const middle = Math.floor((fitting + tooMany) / 2);
      if (fits(middle)) fitting = middle;
      else tooMany = middle;
    }
    return fitting;
  }
}
