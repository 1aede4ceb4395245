import { coverage, sum } from './statistics';

/** A page whose links lead further. `targets` are the indexes of the pages that they lead to, if it was read. */
export interface Parent {
  index: number;
  targets?: number[];
}

/** Links are grouped by how rare the other links of their page are, since a full topic and a fresh one differ. */
const GROUPS = 5;
/** Pages are alike if one has at least this share of the other's links to it. */
const STRATUM_WIDTH = 0.51;

interface Group {
  /** How many of its links lead to a page that has one parent, and to one that has two. */
  once: number;
  twice: number;
  /** The pages with one parent, each with how many unread pages that parent stands for. */
  singles: [index: number, unread: number][];
}

/** Chao's estimator: how many new pages `times` as many parents again would add, for each that has just one. */
function unseenPerSingle({ once, twice }: Group, times: number): number {
  return twice === 0 ? times : coverage(once / twice, times);
}

/** Counts the pages that a walk would reach, from the links of only some of its pages. */
export class Census {
  private readonly tiers: Parent[][] = [];
  /** How many unseen pages a known one stands for. */
  private likes = new Map<number, number>();
  /** How many of the pages that were read link to each page. */
  private readonly fame = new Map<number, number>();

  /** How many pages of the whole walk so far were not seen. */
  unseen = 0;

  /** `named` are in the walk whatever links to them. */
  constructor(private readonly named: number[]) {}

  /**
   * Takes the growing pages of the next tier. All tiers are counted together, since a page that the sample of one
   * missed often turns up in the next.
   */
  add(tier: Parent[]): void {
    this.tiers.push(tier);
    for (const { targets = [] } of tier)
      for (const index of targets) this.fame.set(index, (this.fame.get(index) ?? 0) + 1);
    const certain = new Set(this.named);
    const sampled: { targets: number[]; unread: number }[] = [];
    for (const read of this.tiers.map((each) => this.weigh(each))) {
      if (read.some(({ unread }) => unread > 0)) for (const parent of read) sampled.push(parent);
      else for (const { targets } of read) for (const index of targets) certain.add(index);
    }
    const parents = new Map<number, number>();
    for (const { targets } of sampled)
      for (const index of targets) if (!certain.has(index)) parents.set(index, (parents.get(index) ?? 0) + 1);

    const groups = Array.from({ length: GROUPS }, (): Group => ({ once: 0, twice: 0, singles: [] }));
    for (const { targets, unread } of sampled) {
      const open = targets.filter((index) => parents.has(index));
      const singles = open.filter((index) => parents.get(index) === 1).length;
      for (const index of open) {
        const count = parents.get(index)!;
        // The link itself must not count, or it would choose its own group.
        const rarity = (singles - Number(count === 1) + 0.5) / open.length;
        const group = groups[Math.floor(rarity * GROUPS)]!;
        if (count === 1) group.once = group.singles.push([index, unread]);
        if (count === 2) group.twice++;
      }
    }

    this.likes = new Map();
    for (const group of groups) {
      const { singles } = group;
      const times = sum(singles.map(([, unread]) => unread)) / singles.length;
      if (!(times > 0)) continue;
      const unseen = unseenPerSingle(group, times);
      for (const [index, unread] of singles) this.likes.set(index, (unseen * unread) / times);
    }
    const isPartial = sampled.length > 0;
    this.unseen = Math.max(Number(isPartial), Math.round(sum(this.likes.values())));
  }

  /**
   * A page that was read stands for its unseen likes, and for the unread pages that are about as much linked to.
   * Overviews are few, lie together and lead elsewhere, so they must not stand for ordinary pages.
   */
  private weigh(tier: Parent[]): { targets: number[]; unread: number }[] {
    const fameOf = ({ index }: Parent): number => this.fame.get(index) ?? 0;
    const weightOf = ({ index }: Parent): number => 1 + (this.likes.get(index) ?? 0);
    const isRead = ({ targets }: Parent): boolean => targets !== undefined;
    const strata: Parent[][] = [[]];
    let read = 0;
    for (const parent of tier.toSorted((a, b) => fameOf(b) - fameOf(a))) {
      if (read > 0 && fameOf(parent) < fameOf(strata.at(-1)![0]!) * STRATUM_WIDTH) {
        strata.push([]);
        read = 0;
      }
      strata.at(-1)!.push(parent);
      read += Number(isRead(parent));
    }
    if (read === 0 && strata.length > 1) strata.push(strata.splice(-2).flat());
    return strata.flatMap((stratum) => {
      const some = stratum.filter(isRead);
      const scale = sum(stratum.map(weightOf)) / sum(some.map(weightOf));
      return some.map((parent) => ({ targets: parent.targets!, unread: weightOf(parent) * scale - 1 }));
    });
  }
}
