import { pdfChoices } from './choices';

test('a heading of a PDF runs to the next of its level, and a section shares its last page with the next', () => {
  const headings = [
    [1, 3],
    [2, 3],
    [2, 5],
    [1, 9],
    [1, 9],
  ];
  const contents = headings.map(([level, page]) => ({
    title: '',
    level,
    path: 'a.pdf',
    fragment: `page=${page}`,
  }));
  const choices = pdfChoices({ path: 'a.pdf', title: 'A', author: '', contents, order: [] }, 12);
  expect(choices.map(({ pages }) => `${pages!.first}-${pages!.last}`)).toEqual([
    '1-12',
    '3-8',
    '3-5',
    '5-8',
    '9-9',
    '9-12',
  ]);
});
