import { Census } from './census';

function randomFrom(seed: number) {
  let state = seed + 1;
  return () => ((state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x297a2d39) >>> 8) / 2 ** 24;
}

/** Each page links to `count` others, which `pick` chooses. */
const graphOf = (count: number, pick: (index: number, random: () => number) => number) => (index: number) => {
  const random = randomFrom(index);
  return [...new Set(Array.from({ length: count }, () => Math.floor(pick(index, random))))];
};

const even = graphOf(12, (_, random) => random() * 5000);
/** 200 subjects of 200 pages, which keep four links in five to themselves. */
const clannish = graphOf(14, (index, random) =>
  random() < 0.8 ? index - (index % 200) + random() * 200 : random() * 40_000,
);
/** A few pages have most of the links. */
const skewed = graphOf(14, (_, random) => random() ** 4 * 50_000);

/** How far off the count is, if only a third of the pages past the first step are read. */
function errorOf(targetsOf: (index: number) => number[], topics: number[], depth: number): number {
  const walk = (isRead: (index: number, step: number) => boolean): number => {
    const [seen, census] = [new Set(topics), new Census(new Set(topics))];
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
  };
  return Math.abs(walk((index, step) => step < 2 || index % 3 === 0) / walk(() => true) - 1);
}

test.each([3, 4, 5])('a third of the pages tells the size of a walk of %i steps', (depth) => {
  expect(errorOf(even, [1, 2, 3], depth)).toBeLessThan(0.1);
});

test('pages that were found through one another do not make the walk look small', () => {
  expect(errorOf(clannish, [1, 5002, 9003, 20_004, 31_005], 4)).toBeLessThan(0.1);
});

test('nor do a few pages that everything links to', () => {
  expect(errorOf(skewed, [1001, 2002, 3003], 4)).toBeLessThan(0.1);
});
