import { coverage } from './statistics';

/** A page that was read, in a tier of which others were not. */
export interface Witness {
  /** How many pages that were not read it stands for. */
  unread: number;
  /** The witness without which it would not have been found. */
  via?: Witness;
}

/** Counts of links, by how many in all lead to the same page. */
export interface Coincidences {
  once: number;
  twice: number;
  thrice: number;
}

/** A page with more links to it than this says nothing about those that have none. */
const MOST_LINKS = 4;

/** Two pages that were found through one ancestor are in a sample together far more often than strangers are. */
function discount(a: Witness, b: Witness): number {
  for (let above: Witness | undefined = a; above; above = above.via)
    for (let other: Witness | undefined = b; other; other = other.via)
      if (above === other) return 1 / (1 + above.unread);
  return 1;
}

/**
 * How the link of `own`, one of `all` that lead to a page, would count if the witnesses had been drawn independently,
 * and its `share` of a distinct page. Relatives link alike, so taken as they are they would make the world look small.
 * The sums are inclusion and exclusion over the sets that hold `own`, each discounted for its relatives.
 */
export function countLink(own: Witness, all: Witness[]): Coincidences & { share: number } {
  const counts = { once: 0, twice: 0, thrice: 0, share: 0 };
  if (all.length > MOST_LINKS) return { ...counts, share: 1 / all.length };
  const addSet = (set: Witness[], weight: number, rest: Witness[]): void => {
    const others = set.length - 1;
    const signed = weight * (-1) ** others;
    counts.once += signed;
    counts.twice -= signed * others;
    counts.thrice += (signed * others * (others - 1)) / 2;
    counts.share += signed / set.length;
    for (const [at, next] of rest.entries()) {
      const closest = Math.min(...set.map((member) => discount(member, next)));
      addSet([...set, next], weight * closest, rest.slice(at + 1));
    }
  };
  addSet([own], 1, all.toSpliced(all.indexOf(own), 1));
  return counts;
}

/**
 * How many new pages `times` as many witnesses again would add, for each page that has just one. It is Chao's estimator
 * where pages are equally popular, and a gamma-Poisson fit as far as the triples show, beyond noise, that they are not.
 */
export function unseenPerSingle({ once, twice, thrice }: Coincidences, times: number): number {
  if (twice < 1e-9) return times;
  const [pairRate, tripleRate] = [twice / once, (2 * thrice) / twice];
  const noise = tripleRate * Math.sqrt(3 / thrice + 2 / twice);
  const spread = Math.min(2 * pairRate, tripleRate - pairRate - noise);
  if (!(spread > 0)) return coverage(1 / pairRate, times);
  const shape = pairRate / spread - 1 || Number.EPSILON;
  return -Math.expm1(-shape * Math.log1p(spread * times)) / (shape * spread);
}
