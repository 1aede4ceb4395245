import { type Archive, isHtml, type Item, ZimError, type Entry } from '@postil/zim';
import { IndexSet } from '../index-set';
import { isCategory } from './category';
import { type Outlook, Spread } from './spread';

/** Where a pack starts, and how far it grows. */
export interface Seed {
  /** Grown to `depth`. */
  topics: Item[];
  /** Taken as they are. */
  pages: Item[];
  depth: number;
  /** Once growth ends, go on with the rest of the archive. */
  spread: boolean;
}

export interface Candidate {
  item: Item;
  depth: number;
  /** Its links lead to further candidates, so it must be read before the next tier is known. */
  grows: boolean;
}

/** A page's links in order, each with how often it occurs. */
export type Links = [path: string, count: number][];

interface Lead {
  score: number;
  /** How many pages of the last tier link to it. */
  parents: number;
  fromCategory: boolean;
  fromPage: boolean;
}

const LEADS_PER_BATCH = 20_000;

/** The pack's own contents page, which a pack of a pack must not take for an article. */
export const CONTENTS_PATH = 'postil-contents';

/**
 * Orders an archive's articles by relevance, a tier at a time. The plan and the pack both follow this order,
 * so an option that is cut to fit is just a count.
 */
export class Growth {
  private readonly seen = new IndexSet();
  private leads = new Map<string, Lead>();
  private depth = -1;
  private spread?: Spread;
  /** Of the last tier's pages, how many had one parent and how many had two. */
  rarity = { once: 0, twice: 0 };

  constructor(
    private readonly archive: Archive,
    private readonly seed: Seed,
    private readonly outlook?: Outlook,
  ) {}

  /** Takes in the links of a growing page of the last tier. The order of calls does not matter. */
  note({ item }: { item: Item }, links: Links): void {
    const from = isCategory(item) ? 'fromCategory' : 'fromPage';
    links.forEach(([path, count], position) => {
      const lead = this.leads.get(path) ?? { score: 0, parents: 0, fromCategory: false, fromPage: false };
      // A link counts for more if it comes early or is repeated. Whole numbers add up the same in any order.
      lead.score += Math.round((1e6 * Math.sqrt(count)) / (20 + position));
      lead.parents++;
      lead[from] = true;
      this.leads.set(path, lead);
    });
  }

  /** The topics, and after that the pages that the noted links lead to, most relevant first. */
  async nextTier(): Promise<Candidate[]> {
    const { topics, pages, depth: maxDepth } = this.seed;
    if (this.depth < 0) {
      this.depth = 0;
      const growing = new Set(
        topics.filter((item) => isHtml(item) && (maxDepth > 0 || isCategory(item))).map(({ index }) => index),
      );
      // A page is asked for to widen a pack, so it must not be what a full one leaves out.
      return this.unseen(
        [...pages, ...topics].map((item) => ({ item, depth: 0, grows: growing.has(item.index) })),
      );
    }

    const { depth } = this;
    const leads = await this.followLeads();
    const ranked: Candidate[] = [];
    for (const { item, fromCategory, fromPage } of leads.values()) {
      if (isCategory(item)) {
        if (fromCategory && depth < maxDepth) ranked.push({ item, depth: depth + 1, grows: true });
      } else if (fromPage) ranked.push({ item, depth: depth + 1, grows: depth + 1 < maxDepth });
      else ranked.push({ item, depth, grows: false });
    }
    const leadOf = ({ item }: Candidate): Lead => leads.get(item.index)!;
    ranked.sort(
      (a, b) => a.depth - b.depth || leadOf(b).score - leadOf(a).score || a.item.index - b.item.index,
    );
    this.depth++;
    const tier = this.unseen(ranked);
    const having = (parents: number): number =>
      tier.filter((page) => leadOf(page).parents === parents).length;
    this.rarity = { once: having(1), twice: having(2) };
    return tier;
  }

  /** At least `count` more articles from all over the archive, or as many as are left. */
  async nextSpread(count: number): Promise<Candidate[]> {
    if (!this.seed.spread) return [];
    this.spread ??= await Spread.open(this.archive, this.outlook);
    let found: Candidate[] = [];
    while (found.length < count && !this.spread.isExhausted) {
      const items = await this.spread.draw(Math.max(32, Math.ceil((count - found.length) * 1.5)));
      found = found.concat(this.unseen(items.map((item) => ({ item, depth: this.depth, grows: false }))));
    }
    return found;
  }

  get hasMoreSpread(): boolean {
    return this.seed.spread && !this.spread?.isExhausted;
  }

  private unseen(pages: Candidate[]): Candidate[] {
    return pages.filter(
      ({ item }) => item.path !== CONTENTS_PATH && !this.seen.has(item.index) && this.seen.add(item.index),
    );
  }

  /** Several paths may be redirects to one article. */
  private async followLeads(): Promise<Map<number, Lead & { item: Item }>> {
    const merged = new Map<number, Lead & { item: Item }>();
    // In order, so that each batch reads its own part of the directory.
    const paths = [...this.leads.keys()].sort();
    while (paths.length > 0) {
      const batch = paths.splice(-LEADS_PER_BATCH);
      const entries = [...(await this.archive.findEntries(batch)).values()];
      const items = await resolveAll(this.archive, entries);
      entries.forEach(({ path }, at) => {
        const item = items[at];
        if (!item || !isHtml(item)) return;
        const { score, parents, fromCategory, fromPage } = this.leads.get(path)!;
        const sum = merged.get(item.index);
        if (!sum) return void merged.set(item.index, { item, score, parents, fromCategory, fromPage });
        sum.score += score;
        sum.parents += parents;
        sum.fromCategory ||= fromCategory;
        sum.fromPage ||= fromPage;
      });
    }
    this.leads = new Map();
    return merged;
  }
}

const PARALLEL_REDIRECTS = 64;

/** The item that each entry leads to. A broken redirect is a dead link, not a reason to give up a pack. */
export async function resolveAll(archive: Archive, entries: Entry[]): Promise<(Item | undefined)[]> {
  const resolve = (entry: Entry): Promise<Item | undefined> =>
    archive.resolve(entry).catch((error: unknown) => {
      if (error instanceof ZimError && error.kind === 'damaged') return undefined;
      throw error;
    });
  const items: (Item | undefined)[] = [];
  for (let first = 0; first < entries.length; first += PARALLEL_REDIRECTS) {
    items.push(...(await Promise.all(entries.slice(first, first + PARALLEL_REDIRECTS).map(resolve))));
  }
  return items;
}
