const SATURATION = 1.2;
const LENGTH_WEIGHT = 0.5;

/** How much a term tells, when `holding` of `total` texts have it. */
export const inverseFrequency = (holding: number, total: number): number =>
  Math.log(1 + (total - holding + 0.5) / (holding + 0.5));

/** Okapi BM25's weight for a term met `count` times in a text, to be multiplied by `inverseFrequency`. */
export const bm25Weight = (count: number, length: number, meanLength: number): number =>
  (count * (SATURATION + 1)) /
  (count + SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * length) / (meanLength || 1)));
