import { isPage } from '@postil/documents';
import { allEnded, type Archive, type Entry, type Item, NumberList } from '@postil/zim';
import { PageList } from './page-list';

const GOLDEN_RATIO = 0.618033988749895;
const MAX_DRAW = 500_000;
const PARALLEL_READS = 64;
/** A directory page holds about this many entries, so drawing more often than this reads every page anyway. */
const ENTRIES_PER_PAGE = 64;
/** The others are pictures and redirects. */
const ENTRIES_PER_ARTICLE = 4;

/** The articles among some of the coming entries. `places` has each one's position in `articles` plus one. */
interface Stretch {
  firstStep: number;
  length: number;
  places: NumberList;
  articles: PageList;
}

/** The number that undoes a multiplication by `stride` modulo `size`, if they have no common divisor. */
function inverseOf(stride: number, size: number): number | undefined {
  let [rest, nextRest, factor, nextFactor] = [size, stride, 0, 1];
  while (nextRest > 0) {
    const times = Math.floor(rest / nextRest);
    [rest, nextRest, factor, nextFactor] = [
      nextRest,
      rest - times * nextRest,
      nextFactor,
      factor - times * nextFactor,
    ];
  }
  return rest > 1 ? undefined : (factor + size) % size;
}

/** All of an archive's articles, in an order of which every beginning is spread evenly over the alphabet. */
export class Spread {
  private drawn = 0;
  private readonly stride: number;
  private readonly size: number;
  private stretch?: Stretch;

  private constructor(
    private readonly archive: Archive,
    private readonly range: { start: number; end: number },
    private readonly maxPages: number,
  ) {
    this.size = range.end - range.start;
    this.stride = Math.max(1, Math.round(this.size * GOLDEN_RATIO));
    while (inverseOf(this.stride, this.size) === undefined) this.stride++;
  }

  /** Told how many articles may be drawn in all, it goes through the directory once and not for each draw. */
  static async open(archive: Archive, maxPages: number): Promise<Spread> {
    return new Spread(archive, await archive.range(archive.hasNewNamespaces ? 'C' : 'A'), maxPages);
  }

  get isExhausted(): boolean {
    return this.drawn >= this.size;
  }

  /** The articles among the next `count` entries, or among fewer. */
  async draw(count: number): Promise<Item[]> {
    const length = Math.min(count, MAX_DRAW, this.size - this.drawn);
    if (!this.stretch || this.drawn === this.stretch.firstStep + this.stretch.length)
      this.stretch = await this.readAhead(length);
    const { firstStep, places, articles } = this.stretch;
    const end = Math.min(this.drawn + length, firstStep + this.stretch.length);
    const items: Item[] = [];
    for (; this.drawn < end; this.drawn++) {
      const place = places.at(this.drawn - firstStep);
      if (place) items.push(articles.at(place - 1).item);
    }
    return items;
  }

  private async readAhead(least: number): Promise<Stretch> {
    const { archive, range, size, maxPages, drawn: firstStep } = this;
    const scans = Math.max(least, maxPages) * ENTRIES_PER_PAGE > size;
    const length = scans
      ? Math.min(size - firstStep, Math.max(least, maxPages * ENTRIES_PER_ARTICLE))
      : least;
    const [places, articles] = [new NumberList(), new PageList()];
    const inverse = inverseOf(this.stride, size)!;
    const keep = (entry: Entry): void => {
      const step = (((entry.index - range.start) * inverse) % size) - firstStep;
      if (step < 0 || step >= length || entry.kind !== 'item' || !isPage(entry)) return;
      articles.push(entry);
      places.set(step, articles.length);
    };
    if (scans) for await (const entry of archive.entries(range)) keep(entry);
    else {
      const indexes = new Uint32Array(length)
        .map((_, step) => range.start + (((firstStep + step) * this.stride) % size))
        .sort();
      for (let first = 0; first < length; first += PARALLEL_READS) {
        const some = [...indexes.subarray(first, first + PARALLEL_READS)];
        (await allEnded(some.map((index) => archive.entryAt(index)))).forEach(keep);
      }
    }
    return { firstStep, length, places, articles };
  }
}
