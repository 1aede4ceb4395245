import { keywordsOf, termsOf } from '@postil/retrieval';
import { inverseFrequency, type SearchOptions, splitQuery } from '@postil/search';
import { shardOf, weightsOf } from './segment';

interface Index {
  /** How many it holds so far. */
  entries: number;
  /** That shard of every segment. */
  readShard(shard: number): Promise<Uint8Array[]>;
}

export interface Wanted extends Pick<SearchOptions, 'match'> {
  keywords: string[];
  unwanted?: string;
}

export function wantedBy(query: string): Wanted {
  const { wanted, unwanted } = splitQuery(query);
  return { keywords: keywordsOf(wanted), unwanted };
}

/** The numbers of the pages that match, best first. */
export async function rank(index: Index, { keywords, unwanted = '', match }: Wanted): Promise<number[]> {
  const pagesWith = async (term: string): Promise<Map<number, number>> =>
    weightsOf(term, await index.readShard(shardOf(term)));
  const terms = [...new Set(keywords.flatMap(termsOf))];
  const scores = new Map<number, { score: number; terms: number }>();
  const lists = [];
  for (const term of terms) lists.push(await pagesWith(term));
  const commonest = Math.max(0, ...lists.map(({ size }) => size));
  // One entry may be a book of many pages.
  const pages = commonest > index.entries ? 2 * commonest : index.entries;
  for (const weights of lists) {
    const rarity = inverseFrequency(weights.size, pages);
    for (const [entry, weight] of weights) {
      const before = scores.get(entry) ?? { score: 0, terms: 0 };
      scores.set(entry, { score: before.score + rarity * weight, terms: before.terms + 1 });
    }
  }
  for (const term of termsOf(unwanted))
    for (const entry of (await pagesWith(term)).keys()) scores.delete(entry);
  return [...scores]
    .filter(([, found]) => match === 'any' || found.terms === terms.length)
    .sort(([, a], [, b]) => b.score - a.score)
    .map(([entry]) => entry);
}
