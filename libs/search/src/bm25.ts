const SATURATION = 1.2;
/** How much a text's length counts against it. The usual weight, for an archive's pages. */
export const LENGTH_WEIGHT = 0.75;
/** Answers were tuned with this one, and devices' stored indexes hold weights that were made with it. */
export const MILD_LENGTH_WEIGHT = 0.5;

/** How much a term tells, when `holding` of `total` texts have it. */
export const inverseFrequency = (holding: number, total: number): number =>
  Math.log(1 + (Math.max(0, total - holding) + 0.5) / (holding + 0.5));

/** Okapi BM25's weight for a term met `count` times in a text, to be multiplied by `inverseFrequency`. */
export const bm25Weight = (
  count: number,
  length: number,
  meanLength: number,
  lengthWeight = LENGTH_WEIGHT,
): number =>
  (count * (SATURATION + 1)) /
  (count + SATURATION * (1 - lengthWeight + (lengthWeight * length) / (meanLength || 1)));
