import { isPage } from '@postil/documents';
import { type Archive, type Item, NumberList, positionsUpTo, sortNumbers } from '@postil/zim';
import { IndexSet } from '../index-set';
import { isCategory } from './category';
import { addScore, From, LinkTargets, type Links } from './link-targets';
import { PageList } from './page-list';
import { Spread } from './spread';

/** Where a pack starts, and how far it grows. */
export interface Seed {
  /** Grown to `depth`. */
  topics: Item[];
  /** Taken as they are. */
  pages: Item[];
  depth: number;
  /** Once growth ends, go on with the rest of the archive. */
  spread: boolean;
  /** The files on its shelf that are no pages. They come after all of those. */
  files?: () => Promise<Item[]>;
}

export interface Candidate {
  item: Item;
  depth: number;
  /** Its links lead to further candidates, so it must be read before the next tier is known. */
  grows: boolean;
}

/** Candidates, most relevant first. Each is made only when it is asked for, since there may be millions. */
export interface Tier {
  length: number;
  at(position: number): Candidate | undefined;
}

/** The pack's own contents page, which a pack of a pack must not take for an article. */
export const CONTENTS_PATH = 'postil-contents';

/**
 * Orders an archive's articles by relevance, a tier at a time. The plan and the pack both follow this order,
 * so an option that is cut to fit is just a count.
 */
export class Growth {
  private readonly seen = new IndexSet();
  private targets = new LinkTargets();
  private depth = -1;
  private spread?: Spread;
  private hasGivenFiles = false;

  constructor(
    private readonly archive: Archive,
    private readonly seed: Seed,
    /** How many pages may be taken in all, if that is known. */
    private readonly maxPages = 0,
  ) {}

  /** Takes in the links of a growing page of the last tier. The order of calls does not matter. */
  note(links: Links, isOfCategory: boolean): void {
    this.targets.note(links, isOfCategory ? From.category : From.page);
  }

  /**
   * The topics, and after that the pages that the noted links lead to, most relevant first.
   * `onLink` is told of each link that counts, whether its page is new or not.
   */
  async nextTier(onLink?: (path: string, index: number) => void): Promise<Tier> {
    const { topics, pages, depth: maxDepth } = this.seed;
    if (this.depth < 0) {
      this.depth = 0;
      const growing = new Set(
        topics.filter((item) => isPage(item) && (maxDepth > 0 || isCategory(item))).map(({ index }) => index),
      );
      // A page is asked for to widen a pack, so it must not be what a full one leaves out.
      return this.unseen(
        [...pages, ...topics].map((item) => ({ item, depth: 0, grows: growing.has(item.index) })),
      );
    }

    const { depth, targets } = this;
    this.targets = new LinkTargets();
    const found = new PageList();
    // A category's members are no step further out than it is.
    const [scores, steps] = [new NumberList(), new NumberList()];
    for await (const batch of targets.follow(this.archive)) {
      for (const { path, item, score, from } of batch) {
        if (isCategory(item) && !(from & From.category && depth < maxDepth)) continue;
        onLink?.(path, item.index);
        if (!this.isNew(item)) continue;
        scores.set(found.length, score);
        steps.set(found.length, Number(isCategory(item) || (from & From.page) > 0));
        found.push(item);
      }
    }
    this.depth++;

    // Several paths may be redirects to one article.
    const indexAt = (at: number): number => found.indexAt(at);
    const order = sortNumbers(positionsUpTo(found.length), (a, b) => indexAt(a) - indexAt(b));
    let length = 0;
    for (const at of order) {
      if (this.seen.has(indexAt(at))) {
        const first = order[length - 1]!;
        addScore(scores, first, scores.at(at));
        steps.set(first, steps.at(first) | steps.at(at));
      } else order[length++] = at;
      this.seen.add(indexAt(at));
    }
    const ranked = sortNumbers(
      order.subarray(0, length),
      (a, b) => steps.at(a) - steps.at(b) || scores.at(b) - scores.at(a) || indexAt(a) - indexAt(b),
    );
    const candidateAt = (at: number): Candidate => {
      const { item } = found.at(at);
      if (steps.at(at) === 0) return { item, depth, grows: false };
      return { item, depth: depth + 1, grows: isCategory(item) || depth + 1 < maxDepth };
    };
    return { length, at: (position) => (position < length ? candidateAt(ranked[position]!) : undefined) };
  }

  /** At least `count` more articles from all over the archive, or as many as are left. */
  async nextSpread(count: number): Promise<Candidate[]> {
    if (!this.seed.spread) return [];
    this.spread ??= await Spread.open(this.archive, this.maxPages);
    let found: Candidate[] = [];
    while (found.length < count && !this.spread.isExhausted) {
      const items = await this.spread.draw(Math.max(32, Math.ceil((count - found.length) * 1.5)));
      found = found.concat(this.unseen(items.map((item) => ({ item, depth: this.depth, grows: false }))));
    }
    if (!this.spread.isExhausted || this.hasGivenFiles) return found;
    const files = (await this.seed.files?.()) ?? [];
    this.hasGivenFiles = true;
    return found.concat(this.unseen(files.map((item) => ({ item, depth: this.depth, grows: false }))));
  }

  get hasMoreSpread(): boolean {
    return this.seed.spread && !this.hasGivenFiles;
  }

  private isNew({ path, index }: Item): boolean {
    return path !== CONTENTS_PATH && !this.seen.has(index);
  }

  private unseen(pages: Candidate[]): Candidate[] {
    return pages.filter(({ item }) => this.isNew(item) && this.seen.add(item.index));
  }
}
