import { isPage } from '@postil/documents';
import { type Archive, type Item, NumberList, positionsUpTo, sortNumbers, TextSet } from '@postil/zim';
import { itemsAt } from './resolve-all';

/** A page's links in order, each with how often it occurs. */
export type Links = [path: string, count: number][];

export interface LinkTarget {
  /** The path that was linked to, which may be that of a redirect to `item`. */
  path: string;
  item: Item;
  score: number;
  /** A sum of the `From` flags. */
  from: number;
}

export const From = { page: 1, category: 2 };
const TARGETS_PER_BATCH = 5000;

/** Only a page that some hundred thousand others link to reaches the highest score. */
export const addScore = (scores: NumberList, at: number, score: number): void =>
  scores.set(at, Math.min(0xffffffff, scores.at(at) + score));

/** The paths that one tier links to. They may be most of an archive, so none has an object of its own. */
export class LinkTargets {
  private readonly paths = new TextSet();
  private readonly scores = new NumberList();
  private readonly from = new NumberList();

  note(links: Links, from: number): void {
    links.forEach(([path, count], position) => {
      const at = this.paths.find(path) ?? this.paths.push(path);
      // A link counts for more if it comes early or is repeated. Whole numbers add up the same in any order.
      addScore(this.scores, at, Math.round((1e6 * Math.sqrt(count)) / (20 + position)));
      this.from.set(at, this.from.at(at) | from);
    });
  }

  /** Those that lead to an article. */
  async *follow(archive: Archive): AsyncGenerator<LinkTarget[]> {
    const { paths } = this;
    // In order, so that each batch reads its own part of the directory.
    const order = sortNumbers(positionsUpTo(paths.length), (a, b) => paths.compare(a, b));
    for (let first = 0; first < order.length; first += TARGETS_PER_BATCH) {
      const batch = new Map(
        Array.from(order.subarray(first, first + TARGETS_PER_BATCH), (at) => [paths.at(at), at]),
      );
      yield (await itemsAt(archive, [...batch.keys()])).flatMap(({ path, item }) => {
        const at = batch.get(path)!;
        return isPage(item) ? { path, item, score: this.scores.at(at), from: this.from.at(at) } : [];
      });
    }
  }
}
