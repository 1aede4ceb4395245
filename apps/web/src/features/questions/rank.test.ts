import '../../data/testing/browser';
import { rankPassages } from './rank';

const layer = { record: {} };
const TEXT = 'A graph is planar when it can be drawn with no crossing edges.';

function ask(sidecar, words, { meToo = [] as string[], replies = 0, ...where } = {} as any) {
  const quote = words && { exact: words, prefix: '', suffix: '' };
  const place = {
    work: 'maths',
    path: 'Graphs',
    archiveId: 'new',
    quote,
    position: TEXT.indexOf(words),
    ...where,
  };
  const signals = meToo.map((other) => ({ sidecar: other, annotation: { signal: 'me-too' } }));
  return {
    markId: `${sidecar}/${words}`,
    entry: { layer, sidecar },
    place,
    signals,
    replies: Array(replies),
  } as any;
}

const ranked = (...questions) =>
  rankPassages(questions).map(({ people, questions }) => [
    people,
    ...questions.map(({ entry }) => entry.sidecar),
  ]);

test('overlapping quotes are one passage, and a person counts once in it', () => {
  expect(
    ranked(
      ask('ana', 'A graph'),
      ask('ben', 'no crossing'),
      ask('cy', 'crossing edges', { meToo: ['ben', 'dee'] }),
    ),
  ).toEqual([
    [3, 'cy', 'ben'],
    [1, 'ana'],
  ]);
});

test('of equals, one with no reply comes first, and then the earlier', () => {
  expect(ranked(ask('cy', 'edges'), ask('ana', 'A graph', { replies: 1 }), ask('ben', 'planar'))).toEqual([
    [1, 'ben'],
    [1, 'cy'],
    [1, 'ana'],
  ]);
});

test('another edition joins by its words, and another page never does', () => {
  const inOld = { archiveId: 'old', position: 900 };
  expect(
    ranked(ask('ana', 'is planar'), ask('ben', 'planar', inOld), ask('cy', 'planar', { path: 'Trees' })),
  ).toEqual([
    [2, 'ana', 'ben'],
    [1, 'cy'],
  ]);
});
