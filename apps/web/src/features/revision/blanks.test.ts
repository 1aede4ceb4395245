import type { Blank } from '@postil/annotations';
import { piecesOf, toggleWord } from './blanks';

/** The blanks after pressing these words, in turn. */
function press(passage: string, ...words: string[]) {
  const pieces = piecesOf(passage);
  const named = (word: string) =>
    pieces.find(({ start, end, isWord }) => isWord && passage.slice(start, end) === word)!;
  const blanks = words.reduce<Blank[]>((now, word) => toggleWord(passage, pieces, now, named(word)), []);
  return blanks.map((blank) => passage.slice(...blank));
}

test('neighbours join in one blank, and part again', () => {
  const passage = 'A connected planar graph, drawn flat';
  expect(press(passage, 'graph', 'connected', 'planar', 'drawn')).toEqual([
    'connected planar graph',
    'drawn',
  ]);
  expect(press(passage, 'graph', 'connected', 'planar', 'planar')).toEqual(['connected', 'graph']);
});

test('a formula is one word', () =>
  expect(press('so \\(v - e + f = 2\\) holds', '\\(v - e + f = 2\\)')).toEqual(['\\(v - e + f = 2\\)']));

test('a script with no spaces has words too', () =>
  expect(press('北京是中国的首都', '首都')).toEqual(['首都']));
