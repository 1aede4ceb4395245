import { groupByPassage } from './note-groups';

type Row = [id: string, start: number | null | undefined, length: number, fields?: object];

function grouped(rows: Row[]) {
  const notes: any[] = rows.map(([markId, , length, fields]) => ({
    markId,
    entry: { annotation: { kind: 'highlight', ...fields } },
    place: { path: 'Honey', quote: length > 0 ? { exact: 'x'.repeat(length) } : undefined },
  }));
  const placements = new Map(
    rows.flatMap(([id, start]) => (start === undefined ? [] : [[id, start] as const])),
  );
  return groupByPassage(notes, placements).map(({ notes }) => notes.map(({ markId }) => markId).join(''));
}

test('the most marked words head the notes that lie mostly on them', () => {
  const rows: Row[] = [
    ['a', 100, 80],
    ['b', 110, 50],
    ['c', 110, 50],
    ['d', 120, 10],
    ['e', 155, 60],
  ];
  expect(grouped(rows)).toEqual(['bcad', 'e']);
});

test('a chain of overlaps is not one passage, and a long quote heads no short one', () => {
  expect(grouped([...'abcd'].map((id, at): Row => [id, at * 40, 50]))).toEqual(['a', 'b', 'c', 'd']);
  const rows: Row[] = [
    ['a', 0, 2000],
    ['b', 100, 20],
    ['c', 900, 20],
  ];
  expect(grouped(rows)).toEqual(['a', 'b', 'c']);
});

test('notes that are not placed yet go together only if their quotes are the same', () => {
  const rows: Row[] = [
    ['a', undefined, 5],
    ['b', undefined, 6],
    ['c', undefined, 5],
  ];
  expect(grouped(rows)).toEqual(['ac', 'b']);
});

test('lost notes come first, then those on the page; drawings and bookmarks stand alone', () => {
  const rows: Row[] = [
    ['a', null, 5],
    ['b', null, 5],
    ['c', null, 6],
    ['d', 0, 0, { kind: 'page-note' }],
    ['e', 0, 0, { kind: 'page-note' }],
    ['f', 0, 0, { kind: 'bookmark' }],
    ['g', 10, 5, { kind: 'drawing' }],
    ['h', 10, 5],
  ];
  expect(grouped(rows)).toEqual(['ab', 'c', 'de', 'f', 'g', 'h']);
});
