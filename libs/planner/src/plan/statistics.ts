export const sum = (values: Iterable<number>): number =>
  [...values].reduce((total, value) => total + value, 0);
export const mean = (values: number[]): number => sum(values) / Math.max(1, values.length);

/** The standard error of the mean. */
export function standardError(values: number[]): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)) / Math.max(1, values.length - 1));
}

/** How much of `total` is hit by throws of `thrown` in all, each at a random place. */
export const coverage = (total: number, thrown: number): number =>
  total > 0 ? total * (1 - Math.exp(-thrown / total)) : 0;

/**
 * How many more pages the unread parents would lead to, from how many the read ones led to just once or
 * twice. This is Chao's estimator of unseen species.
 */
export function unseenPages(rarity: { once: number; twice: number }, read: number, unread: number): number {
  const { once, twice } = rarity;
  if (once === 0 || read === 0) return 0;
  const hidden = twice > 0 ? (((read - 1) / read) * once ** 2) / (2 * twice) : Infinity;
  const atFirstRate = (once / read) * unread;
  return Math.round(hidden === Infinity || hidden === 0 ? atFirstRate : coverage(hidden, atFirstRate));
}
