import { findPage } from './page-labels';

const pdf = { pageCount: 6, labels: ['i', 'ii', '1', '2', '3', 'A-1'] };

test.each([
  [' II ', 2],
  ['1', 3],
  ['٢', 4],
  ['۳', 5],
  ['a-1', 6],
  ['6', 6],
  ['7', undefined],
  ['1.5', undefined],
  ['', undefined],
])('%j is page %j of the file', (typed, page) => expect(findPage(pdf, typed)).toBe(page));
