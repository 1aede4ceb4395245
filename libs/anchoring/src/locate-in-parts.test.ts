import { indexParts, locateInParts, spansInParts } from './locate-in-parts';

const REFRAIN = 'Prove the claim by induction on the number of edges.';
const pages = [
  `A tree is a connected graph with no cycles. ${REFRAIN} Every tree has a leaf, which`,
  '',
  `is a vertex of degree one. ${REFRAIN} Every forest is made of trees.`,
  `Euler counted the bridges of his town. ${REFRAIN} Every bridge was crossed once.`,
];
const book = indexParts(pages.map((text) => ({ text })));

function place(exact, hint?, prefix = '', suffix = '') {
  const span = locateInParts(book, { exact, prefix, suffix }, hint);
  return (
    span && spansInParts(book, span).map(({ part, start, end }) => [part, pages[part].slice(start, end)])
  );
}

test('a quote is found in whichever part holds it, whatever the hint says', () => {
  const exact = 'Euler counted the bridges';
  for (const hint of [undefined, { part: 0, position: 0, sameEdition: true }, { part: 99 }])
    expect(place(exact, hint)).toEqual([[3, exact]]);
});

test('a quote runs over from one part to the next, past an empty one', () =>
  expect(place('has a leaf, which is a vertex')).toEqual([
    [0, 'has a leaf, which'],
    [2, 'is a vertex'],
  ]));

test('the hint chooses between places that agree in every word', () => {
  for (const part of [0, 2, 3]) expect(place(REFRAIN, { part }, '. ', ' Every')).toEqual([[part, REFRAIN]]);
});

test('recurring words with no context are placed only in the edition that was marked', () => {
  expect(place('induction', { part: 2, sameEdition: true })).toEqual([[2, 'induction']]);
  expect(place('induction', { part: 2 })).toBeUndefined();
});

test('a passage that is gone has no place', () =>
  expect(place('A planar graph can be drawn flat', { part: 0 })).toBeUndefined());
