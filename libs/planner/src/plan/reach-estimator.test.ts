import { pageSpanOf } from './option-range';
import { ReachEstimator } from './reach-estimator';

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

/** What is seen and estimated if only one in `every` pages past the first step is read, and the truth. */
function countsOf(targetsOf: (index: number) => number[], topics: number[], depth: number, every = 3) {
  const walk = (isRead: (index: number, step: number) => boolean) => {
    const [seen, reach] = [new Set(topics), new ReachEstimator(new Set(topics))];
    for (let step = 0, tier = topics; step < depth; step++) {
      const parents = tier.map((index) => ({
        index,
        targets: isRead(index, step) ? targetsOf(index) : undefined,
      }));
      reach.add(parents);
      tier = parents
        .flatMap(({ targets = [] }) => targets)
        .filter((index) => !seen.has(index) && seen.add(index));
    }
    return { seen: seen.size, likely: seen.size + reach.unseen };
  };
  return { ...walk((index, step) => step < 2 || index % every === 0), truth: walk(() => true).seen };
}

const errorOf = ({ likely, truth }: { likely: number; truth: number }) => Math.abs(likely / truth - 1);

test.each([3, 4, 5])('a third of the pages tells the size of a walk of %i steps', (depth) => {
  expect(errorOf(countsOf(even, [1, 2, 3], depth))).toBeLessThan(0.1);
});

describe.each([
  ['links that keep to their subject', clannish, [1, 5002, 9003, 20_004, 31_005]],
  ['a few pages that everything links to', skewed, [1001, 2002, 3003]],
])('with %s', (_, graph, topics) => {
  test('three steps are counted within 10%', () => {
    expect(errorOf(countsOf(graph, topics, 3))).toBeLessThan(0.1);
  });

  test.each([
    [4, 3],
    [4, 10],
    [5, 3],
    [5, 10],
  ])('%i steps, of which one page in %i is read, lie within the range', (depth, every) => {
    const { truth, ...counts } = countsOf(graph, topics, depth, every);
    const [least, most] = pageSpanOf({ ...counts, isGuessed: false, most: Infinity });
    expect(truth).toBeGreaterThanOrEqual(least);
    expect(truth).toBeLessThanOrEqual(most);
  });
});
