import { groupFiles } from './file-sets';

const group = (...names: string[]) =>
  groupFiles(names.map((name) => ({ name }))).map(
    ({ parts, missing }) => missing ?? parts.map(({ name }) => name),
  );

test('parts are put in order, and told apart from other archives', () => {
  expect(group('a.zimab', 'b.zim', 'C.ZIMAB', 'a.zimaa', 'C.ZIMAA')).toEqual([
    ['b.zim'],
    ['a.zimaa', 'a.zimab'],
    ['C.ZIMAA', 'C.ZIMAB'],
  ]);
});

test('the first missing part is named', () => {
  const firstRow = [...'abcdefghijklmnopqrstuvwxyz'].map((letter) => `a.zima${letter}`);
  expect(group('a.zimab')).toEqual(['a.zimaa']);
  expect(group(...firstRow, 'a.zimbb')).toEqual(['a.zimba']);
});
