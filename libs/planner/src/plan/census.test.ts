import { Census } from './census';

/** Each of 5,000 pages links to 12 others. */
function targetsOf(index: number): number[] {
  let state = index + 1;
  const next = () => (state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39) >>> 8;
  return [...new Set(Array.from({ length: 12 }, () => next() % 5000))];
}

function walk(topics: number[], depth: number, isRead: (index: number, step: number) => boolean): number {
  const [seen, census] = [new Set(topics), new Census(topics)];
  for (let step = 0, tier = topics; step < depth; step++) {
    const parents = tier.map((index) => ({
      index,
      targets: isRead(index, step) ? targetsOf(index) : undefined,
    }));
    census.add(parents);
    tier = parents
      .flatMap(({ targets = [] }) => targets)
      .filter((index) => !seen.has(index) && seen.add(index));
  }
  return seen.size + census.unseen;
}

test.each([3, 4, 5])(
  'a third of the pages past the first step tells the size of a walk of %i steps',
  (depth) => {
    const topics = [1, 2, 3];
    const estimate = walk(topics, depth, (index, step) => step < 2 || index % 3 === 0);
    expect(Math.abs(estimate / walk(topics, depth, () => true) - 1)).toBeLessThan(0.1);
  },
);
