import { chapterPages } from './chapter-pages';

const book = {
  ...{ path: 'book', title: '', author: '' },
  order: [...'abcdefg'].map((path) => ({ path, title: '' })),
  contents: [
    { title: 'One', level: 1, path: 'b' },
    { title: 'One, first part', level: 2, path: 'b', fragment: 'x' },
    { title: 'One, second part', level: 2, path: 'c' },
    { title: 'Two, which has no page', level: 1 },
    { title: 'Two, first part', level: 2, path: 'e' },
    { title: 'Three', level: 1, path: 'f' },
  ],
};

test.each([
  ['b', 'bcd'],
  ['c', 'cd'],
  ['e', 'e'],
  ['f', 'fg'],
  ['a', 'a'],
  ['z', 'z'],
])('the chapter at %s has the pages %s', (path, pages) => {
  expect(chapterPages(book, path).join('')).toBe(pages);
});
