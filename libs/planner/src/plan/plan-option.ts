import { withinCap } from '../fetch/fetcher';
import { fixedBytesOf } from '../pack/pack-metadata';
import type { PackSource } from '../pack-source';
import { type Choice, reachOf } from '../recipe';
import { type Candidate, Growth, type Seed } from '../select/growth';
import { Estimate, type Figures, type Selection } from './estimate';
import { unseenPages } from './statistics';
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
const MAX_SPREAD = { local: 200_000, remote: 256 };
/** What drawing one article from a remote directory fetches, and the fewest that are worth drawing. */
const DRAW_BYTES = 16 << 10;
const MIN_SPREAD = 20;
/** The share of a remote allowance that pages may take before their links and the next tier have had theirs. */
const GROWING_SHARE = 0.7;

export interface PlannedOption {
  figures: Figures;
  /** How many of the selection's pages fit. */
  count: number;
  cut: boolean;
  known: Candidate[];
  passed: number[];
  /** The smallest budget that would hold one article, if the option has any. */
  leastBytes: number | undefined;
}

/** Grows one option until it is whole or no more fits, reading no more than it is allowed. */
export class OptionPlanner {
  private readonly selection: Selection = { known: [], unknown: 0, passed: new Set() };
  private readonly growth: Growth;
  private readonly media: 'none' | 'all';
  private readonly fixedBytes: number;
  private namedCount = 0;

  constructor(
    private readonly source: PackSource,
    private readonly survey: Survey,
    private readonly choice: Choice,
    seed: Seed,
    private readonly allowance: Allowance,
  ) {
    this.growth = new Growth(source.archive, seed);
    this.media = reachOf(choice).media;
    this.fixedBytes = fixedBytesOf(source, choice);
  }

  async plan(): Promise<PlannedOption> {
    const isWhole = (await this.grow()) && (await this.spread());
    const count = await this.settle();
    const estimate = this.estimate();
    const { known, passed } = this.selection;
    const first = known.findIndex((_, at) => at < 1000 && estimate.of(at + 1).articles > 0);
    return {
      figures: estimate.of(count),
      count,
      cut: !isWhole || count < this.size || passed.size > 0,
      known: known.slice(0, count).filter(({ item }) => !passed.has(item.index)),
      passed: [...passed],
      leastBytes: first < 0 ? undefined : Math.ceil((estimate.of(first + 1).diskBytes + SLACK_BYTES) / FILL),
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
    let unknownGrowing = 0;
    for (let isFirst = true; tier.length > 0; isFirst = false) {
      await this.append(tier);
      await survey.read(tier.slice(0, PILOT_PAGES), this.media, isFirst ? allowance : forGrowing);
      if (this.fit() < this.size && (await this.settle()) < this.size) return false;

      const growing = tier.filter(({ grows }) => grows);
      // Over a network, the links of many pages tell more than the pictures of a few.
      const media = this.source.fetcher.remote && !isFirst ? 'none' : this.media;
      await survey.read(growing, media, isFirst ? allowance : forGrowing);
      const read = growing.filter(({ item }) => survey.facts.get(item.index)?.links);
      const linksOf = ({ item }: Candidate): [string, number][] => survey.facts.get(item.index)!.links!;
      for (const page of read) growth.note(page, linksOf(page));

      const next = await withinCap(growth.nextTier());
      const unread = growing.length - read.length + unknownGrowing;
      let unseen = next
        ? unseenPages(growth.rarity, read.length, unread)
        : new Set(read.flatMap(linksOf).map(([path]) => path)).size;
      if (unread > 0) unseen = Math.max(1, unseen);
      tier = next ?? [];
      unknownGrowing = (unseen * tier.filter(({ grows }) => grows).length) / Math.max(1, tier.length);
      const unlisted = this.source.description.articleCount - selection.known.length - tier.length;
      selection.unknown = Math.max(0, Math.min(unlisted, selection.unknown + unseen));
    }
    return true;
  }

  private async spread(): Promise<boolean> {
    const { selection, growth } = this;
    const { remote, fetchedBytes } = this.source.fetcher;
    const affordable = Math.floor((this.allowance.fetchedBytes - fetchedBytes) / DRAW_BYTES);
    const most = remote ? Math.min(MAX_SPREAD.remote, Math.max(MIN_SPREAD, affordable)) : MAX_SPREAD.local;
    for (let drawn = 0; growth.hasMoreSpread;) {
      selection.unknown = Math.max(1, this.source.description.articleCount - selection.known.length);
      const missing = this.fit() - selection.known.length;
      if (missing <= 0 && (await this.settle()) <= selection.known.length) return false;
      const isSmall = this.source.archive.header.entryCount <= 10_000;
      if (drawn >= most && !isSmall) return true;
      const tier = await withinCap(
        growth.nextSpread(isSmall ? Infinity : Math.min(most - drawn, Math.max(PILOT_PAGES, missing))),
      );
      if (!tier) return true;
      drawn += tier.length;
      await this.append(tier);
      selection.unknown = 0;
      await this.survey.read(tier.slice(0, PILOT_PAGES), this.media, this.allowance);
    }
    return true;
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
      const [before, after] = [count, count + 1].map((each) => this.estimate().of(each).diskBytes) as [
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
      // A few more than fit, so that the last one that does not is known rather than guessed.
      const pages = this.selection.known.slice(0, Math.ceil(count * 1.01) + 2);
      if ((await this.survey.read(pages, this.media, this.allowanceToSize(count))) === 0) return count;
    }
    return this.fit();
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

  private estimate(): Estimate {
    return new Estimate(this.source, this.survey, this.choice, this.selection, this.fixedBytes);
  }

  /** How many pages fit both the budget and the cap on transfer. */
  private fit(): number {
    const estimate = this.estimate();
    const { budgetBytes, profile } = this.choice;
    const fits = (count: number): boolean => {
      const { diskBytes, transferBytes } = estimate.of(count);
      const transferCap = (profile.maxTransferBytes ?? Infinity) * TRANSFER_FILL;
      return diskBytes + SLACK_BYTES <= budgetBytes * FILL && transferBytes <= transferCap;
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
