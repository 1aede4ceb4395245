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
