import { bm25Weight, inverseFrequency } from './bm25';
import { type Finder, finderOf, foldInPlace } from './find-words';
import { parseQuery } from './query';
import type { Hit, Hits, Wanted } from './results';

/** A word in the title counts as this many in the text. */
const TITLE_WEIGHT = 20;

type Place = Pick<Hit, 'path' | 'title' | 'page'>;

/** Searches texts that are in no index, as each is handed in. */
export class TextRanker {
  private readonly wanted: Finder[];
  private readonly unwanted: Finder[];
  private readonly pagesWith: number[];
  private readonly found: (Place & { counts: number[]; length: number })[] = [];
  private readonly read = { pages: 0, length: 0 };

  constructor(
    query: string,
    private readonly match: Wanted['match'],
  ) {
    const { words, excluded } = parseQuery(query);
    this.wanted = words.map((word) => finderOf([word]));
    this.unwanted = excluded.map((word) => finderOf([word]));
    this.pagesWith = words.map(() => 0);
  }

  /** `name` is what counts as its title, and `folded` is its text, folded in place. */
  add({ path, title, page, name, folded }: Place & { name: string; folded: string }): void {
    const foldedName = foldInPlace(name);
    const count = (find: Finder): number => find(folded).length + TITLE_WEIGHT * find(foldedName).length;
    const counts = this.wanted.map(count);
    counts.forEach((times, word) => (this.pagesWith[word]! += Math.sign(times)));
    this.read.pages++;
    this.read.length += folded.length;
    if (counts.some(Boolean) && (this.match === 'any' || counts.every(Boolean)) && !this.unwanted.some(count))
      this.found.push({ path, title, ...(page && { page }), counts, length: folded.length });
  }

  best(limit: number): Hits {
    const { read } = this;
    const rarity = this.pagesWith.map((pages) => inverseFrequency(pages, read.pages));
    const ranked = this.found
      .map(({ counts, length, ...place }) => {
        const weights = counts.map((times) => bm25Weight(times, length, read.length / read.pages));
        return { ...place, score: weights.reduce((sum, weight, word) => sum + rarity[word]! * weight, 0) };
      })
      .sort((a, b) => b.score - a.score);
    const hits = ranked
      .slice(0, limit)
      .map((hit) => ({ ...hit, score: hit.score / ranked[0]!.score, snippet: [] }));
    return { total: ranked.length, hits };
  }
}
