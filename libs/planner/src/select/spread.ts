import { type Archive, type Entry, isHtml, type Item } from '@postil/zim';

const GOLDEN_RATIO = 0.618033988749895;
const MAX_DRAW = 500_000;
const PARALLEL_READS = 64;
/** A directory page holds about this many entries, so drawing more often than this reads every page anyway. */
const ENTRIES_PER_PAGE = 64;

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** All of an archive's articles, in an order of which every beginning is spread evenly over the alphabet. */
export class Spread {
  private drawn = 0;
  private readonly stride: number;
  private readonly size: number;

  private constructor(
    private readonly archive: Archive,
    private readonly range: { start: number; end: number },
  ) {
    this.size = range.end - range.start;
    this.stride = Math.max(1, Math.round(this.size * GOLDEN_RATIO));
    while (gcd(this.stride, this.size) > 1) this.stride++;
  }

  static async open(archive: Archive): Promise<Spread> {
    return new Spread(archive, await archive.range(archive.hasNewNamespaces ? 'C' : 'A'));
  }

  get isExhausted(): boolean {
    return this.drawn >= this.size;
  }

  /** The articles among the next `count` entries. */
  async draw(count: number): Promise<Item[]> {
    const length = Math.min(count, MAX_DRAW, this.size - this.drawn);
    const indexes = Array.from(
      { length },
      (_, step) => this.range.start + (((this.drawn + step) * this.stride) % this.size),
    );
    const wanted = new Set(indexes);
    const articles = new Map<number, Item>();
    const keep = (entry: Entry): void => {
      if (entry.kind === 'item' && wanted.has(entry.index) && isHtml(entry)) articles.set(entry.index, entry);
    };
    if (length * ENTRIES_PER_PAGE > this.size) {
      for await (const entry of this.archive.entries(this.range)) keep(entry);
    } else {
      const ascending = indexes.toSorted((a, b) => a - b);
      for (let first = 0; first < length; first += PARALLEL_READS) {
        const some = ascending.slice(first, first + PARALLEL_READS);
        (await Promise.all(some.map((index) => this.archive.entryAt(index)))).forEach(keep);
      }
    }
    this.drawn += length;
    return indexes.flatMap((index) => articles.get(index) ?? []);
  }
}
