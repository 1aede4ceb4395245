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

interface Ranked extends Parent {
  /** How many pages that were read linked to it, up to its own tier. */
  inLinks: number;
}

interface Read extends Required<Parent> {
  /** How many pages that were not read it stands for. */
  unread: number;
}

interface Group {
  /** The pages that one link alone leads to, each with how many unread pages that link stands for. */
  singles: [index: number, unread: number][];
  /** Links that lead to the same page as exactly one other. */
  paired: number;
}

/**
 * For each page that the sample links to, how many unseen ones it stands for. It is Chao's estimator: the more pages
 * are linked to once rather than twice, the more were missed.
 */
function unseenLikes(sample: Read[], certain: Set<number>): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { targets } of sample)
    for (const index of targets) if (!certain.has(index)) counts.set(index, (counts.get(index) ?? 0) + 1);

  const groups = Array.from({ length: GROUPS }, (): Group => ({ singles: [], paired: 0 }));
  for (const { targets, unread } of sample) {
    const open = targets.filter((index) => counts.has(index));
    const singleCount = open.filter((index) => counts.get(index) === 1).length;
    for (const index of open) {
      const isSingle = counts.get(index) === 1;
      // The link itself must not count, or it would choose its own group.
      const rarity = (singleCount - Number(isSingle) + 0.5) / open.length;
      const group = groups[Math.floor(rarity * GROUPS)]!;
      if (isSingle) group.singles.push([index, unread]);
      else if (counts.get(index) === 2) group.paired++;
    }
  }
  const likes = new Map<number, number>();
  for (const { singles, paired } of groups) {
    const times = sum(singles.map(([, unread]) => unread)) / singles.length;
    if (!(times > 0)) continue;
    const share = paired > 0 ? coverage(singles.length / paired, times) / times : 1;
    for (const [index, unread] of singles) likes.set(index, unread * share);
  }
  return likes;
}

/** Counts the pages that a walk would reach, from the links of only some of its pages. */
export class ReachEstimator {
  private readonly tiers: Ranked[][] = [];
  /** How many unseen pages a known one stands for. */
  private likes = new Map<number, number>();
  /** How many of the pages that were read link to each page. */
  private readonly inLinks = new Map<number, number>();

  /** How many pages of the whole walk so far were not seen. */
  unseen = 0;

  /** `named` are in the walk whatever links to them. */
  constructor(private readonly named: Set<number>) {}

  /**
   * Takes the growing pages of the next tier. All tiers are counted together, since a page that the sample of one
   * missed often turns up in the next.
   */
  add(tier: Parent[]): void {
    this.note(tier);
    const certain = new Set(this.named);
    const sampled = new Map<number, Read>();
    for (const read of this.tiers.map((each) => this.weigh(each))) {
      if (read.some(({ unread }) => unread > 0)) for (const page of read) sampled.set(page.index, page);
      else for (const { targets } of read) for (const index of targets) certain.add(index);
    }
    this.likes = unseenLikes([...sampled.values()], certain);
    this.unseen = Math.max(Number(sampled.size > 0), Math.round(sum(this.likes.values())));
  }

  private note(tier: Parent[]): void {
    const { inLinks } = this;
    for (const { targets = [] } of tier)
      for (const target of targets) inLinks.set(target, (inLinks.get(target) ?? 0) + 1);
    this.tiers.push(tier.map((parent) => ({ ...parent, inLinks: inLinks.get(parent.index) ?? 0 })));
  }

  /**
   * A page that was read stands for its unseen likes, and for the unread pages that are about as much linked to.
   * Overviews are few, lie together and lead elsewhere, so they must not stand for ordinary pages.
   */
  private weigh(tier: Ranked[]): Read[] {
    const weightOf = ({ index }: Parent): number => 1 + (this.likes.get(index) ?? 0);
    const isRead = ({ targets }: Parent): boolean => targets !== undefined;
    const strata: Ranked[][] = [[]];
    let read = 0;
    for (const parent of [...tier].sort((a, b) => b.inLinks - a.inLinks)) {
      if (read > 0 && parent.inLinks < strata.at(-1)![0]!.inLinks * STRATUM_WIDTH) {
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
      return some.map((parent) => ({
        index: parent.index,
        targets: parent.targets!,
        unread: weightOf(parent) * scale - 1,
      }));
    });
  }
}
