/** The usual constant: it keeps one list's first place from outweighing agreement between the lists. */
const DAMPING = 60;

/** Reciprocal rank fusion. Ties keep the order of the first list. */
export function fuseRankings<Item>(...rankings: Item[][]): Item[] {
  const scores = new Map<Item, number>();
  for (const ranking of rankings) {
    ranking.forEach((item, rank) => scores.set(item, (scores.get(item) ?? 0) + 1 / (DAMPING + rank + 1)));
  }
  return [...scores].sort(([, a], [, b]) => b - a).map(([item]) => item);
}

export function cosine(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let [product, aSquared, bSquared] = [0, 0, 0];
  for (let at = 0; at < a.length; at++) {
    product += a[at]! * b[at]!;
    aSquared += a[at]! ** 2;
    bSquared += b[at]! ** 2;
  }
  return product / (Math.sqrt(aSquared * bSquared) || 1);
}
