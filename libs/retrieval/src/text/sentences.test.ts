import { sentencesOf, withoutFootnoteMarks, withoutReferences } from './sentences';

const { raw } = String;
const cut = (text: string, longest?: number) =>
  sentencesOf(text, undefined, longest).map(({ start, end }) => text.slice(start, end).trim());

test('no sentence ends inside a formula', () => {
  const first = raw`There are \(n! = 6\) ways, as \[a${'\n'}= b\] shows.`;
  expect(cut(`${first} Count them.`)).toEqual([first, 'Count them.']);
  expect(cut(raw`Add up all of \(a + b + c\) now.`, 20)).toEqual(['Add up all of', raw`\(a + b + c\) now.`]);
});

test('the index of a root is no footnote mark and no reference', () => {
  expect(withoutFootnoteMarks(raw`Take[2] \(\sqrt[3]{x}\).`)).toBe(raw`Take \(\sqrt[3]{x}\).`);
  expect(withoutReferences(raw`Take $\sqrt[3]{x}$ [2].`)).toBe(raw`Take $\sqrt[3]{x}$.`);
});
