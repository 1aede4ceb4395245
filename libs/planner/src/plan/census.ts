import { type Coincidences, countLink, unseenPerSingle, type Witness } from './coincidences';
import { sum } from './statistics';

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
  fame: number;
}

type Read = Required<Parent> & Witness;

interface Group extends Coincidences {
  /** The pages that its links alone lead to, each with how many unread pages that link stands for. */
  singles: [index: number, unread: number][];
}

/** For each page that the sample links to, how many unseen ones it stands for. */
function likesOf(sample: Read[], certain: Set<number>): Map<number, number> {
  const parents = new Map<number, Read[]>();
  for (const page of sample)
    for (const index of page.targets)
      if (!certain.has(index)) {
        const earlier = parents.get(index) ?? [];
        // Short lists are copied, since V8 gives one that is pushed to room for 17, and most stay short.
        if (earlier.length < 16) parents.set(index, earlier.concat(page));
        else earlier.push(page);
      }

  const likes = new Map<number, number>();
  const groups = Array.from({ length: GROUPS }, (): Group => ({ once: 0, twice: 0, thrice: 0, singles: [] }));
  for (const page of sample) {
    const open = page.targets.filter((index) => parents.has(index));
    const links = open.map((index) => countLink(page, parents.get(index)!));
    const singles = sum(links.map(({ once }) => once));
    for (const [at, { once, twice, thrice, share }] of links.entries()) {
      // The link itself must not count, or it would choose its own group.
      const rarity = (singles - once + 0.5) / open.length;
      const group = groups[Math.max(0, Math.min(GROUPS - 1, Math.floor(rarity * GROUPS)))]!;
      group.once += once;
      group.twice += twice;
      group.thrice += thrice;
      if (once !== 0) group.singles.push([open[at]!, once * page.unread]);
      likes.set(open[at]!, (likes.get(open[at]!) ?? -1) + share);
    }
  }
  for (const group of groups) {
    const times = sum(group.singles.map(([, unread]) => unread)) / group.once;
    if (!(group.once > 0 && times > 0)) continue;
    const unseen = unseenPerSingle(group, times);
    for (const [index, unread] of group.singles)
      likes.set(index, likes.get(index)! + (unseen * unread) / times);
  }
  return likes;
}

/** Counts the pages that a walk would reach, from the links of only some of its pages. */
export class Census {
  private readonly tiers: Ranked[][] = [];
  /** How many unseen pages a known one stands for. */
  private likes = new Map<number, number>();
  /** How many of the pages that were read link to each page. */
  private readonly fame = new Map<number, number>();
  /** For each page that was found through one link only, the page that made it. */
  private readonly finders = new Map<number, number>();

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
    for (const page of sampled.values()) page.via = sampled.get(this.finders.get(page.index) ?? -1);
    this.likes = likesOf([...sampled.values()], certain);
    this.unseen = Math.max(Number(sampled.size > 0), Math.round(sum(this.likes.values())));
  }

  private note(tier: Parent[]): void {
    const { fame, finders } = this;
    for (const { index } of tier) if (fame.get(index) !== 1) finders.delete(index);
    for (const { index, targets = [] } of tier) {
      for (const target of targets) {
        if (!fame.has(target) && !this.named.has(target)) finders.set(target, index);
        fame.set(target, (fame.get(target) ?? 0) + 1);
      }
    }
    this.tiers.push(tier.map((parent) => ({ ...parent, fame: fame.get(parent.index) ?? 0 })));
  }

  /**
   * A page that was read stands for its unseen likes, and for the unread pages that are about as much linked to.
   * Overviews are few, lie together and lead elsewhere, so they must not stand for ordinary pages.
   */
  private weigh(tier: Ranked[]): Read[] {
    const weightOf = ({ index }: Parent): number => 1 + Math.max(0, this.likes.get(index) ?? 0);
    const isRead = ({ targets }: Parent): boolean => targets !== undefined;
    const strata: Ranked[][] = [[]];
    let read = 0;
    for (const parent of tier.toSorted((a, b) => b.fame - a.fame)) {
      if (read > 0 && parent.fame < strata.at(-1)![0]!.fame * STRATUM_WIDTH) {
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
