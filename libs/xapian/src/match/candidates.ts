import type { Postings } from '../glass/posting-list';
import { shareOf } from './weighting';

const TIER_GROWTH = 16;
/** Higher frequencies share the first tier. */
const TOP_FREQUENCY = 1023;

/** Documents that may yet be hits, with the frequency of each word that has been looked up for them. */
export class Candidates {
  private readonly columns: { weight: number; frequencies: Uint32Array }[] = [];

  constructor(public documents: Uint32Array) {}

  add(weight: number, frequencies: Uint32Array): Readonly<{ frequencies: Uint32Array }> {
    this.columns.push({ weight, frequencies });
    return this.columns.at(-1)!;
  }

  scoreAt(at: number, damping: number): number {
    let score = 0;
    for (const { weight, frequencies } of this.columns) score += weight * shareOf(frequencies[at]!, damping);
    return score;
  }

  keep(stays: (at: number) => boolean): void {
    const { documents, columns } = this;
    let count = 0;
    for (let at = 0; at < documents.length; at++) {
      if (!stays(at)) continue;
      for (const { frequencies } of columns) frequencies[count] = frequencies[at]!;
      documents[count++] = documents[at]!;
    }
    this.documents = documents.subarray(0, count);
  }
}

/** The documents of a window in groups, each larger and with lower frequencies than the one before. */
export function* tiersOf(
  { documents, frequencies }: Postings,
  size: number,
  isWorthIt: (frequency: number) => boolean,
): Generator<Postings> {
  const counts = new Uint32Array(TOP_FREQUENCY + 1);
  for (let at = 0; at < frequencies.length; at++) counts[Math.min(frequencies[at]!, TOP_FREQUENCY)]!++;
  for (let low = TOP_FREQUENCY + 1, high = Infinity; low > 1; high = low, size *= TIER_GROWTH) {
    let count = 0;
    while (low > 1 && count < size && (low > TOP_FREQUENCY || isWorthIt(low - 1))) count += counts[--low]!;
    if (count === 0) return;
    const tier = { documents: new Uint32Array(count), frequencies: new Uint32Array(count) };
    for (let at = 0, filled = 0; filled < count; at++) {
      if (frequencies[at]! < low || frequencies[at]! >= high) continue;
      tier.documents[filled] = documents[at]!;
      tier.frequencies[filled++] = frequencies[at]!;
    }
    yield tier;
  }
}
