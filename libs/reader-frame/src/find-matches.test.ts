import { finish } from '@postil/anchoring';
import fc from 'fast-check';
import { chooseMatch } from './choose-match';
import { findMatches, foldForFind, matchesInSteps } from './find-matches';

const found = (text: string, term: string, wholeWords = false) =>
  findMatches(text, { terms: [term], wholeWords }).map(({ start, end }) => text.slice(start, end));

test.each([
  ['La Rivière, la RIVIERE', 'riviere', ['Rivière', 'RIVIERE']],
  ['cafe\u0301 and cafe', 'Café', ['cafe\u0301', 'cafe']],
  ['Straße, STRASSE', 'strasse', ['Straße', 'STRASSE']],
  ['IŞIK ve İzmir', 'ışık ve izmir', ['IŞIK ve İzmir']],
  ['ΟΔΟΣ οδός', 'οδος', ['ΟΔΟΣ', 'οδός']],
  ['هذا نَهْرٌ كبـــير', 'نهر كبير', ['نَهْرٌ كبـــير']],
  ['河流是天然水道。', '水道', ['水道']],
  ['a ﬁne oﬀer', 'f', ['ﬁ', 'ﬀ']],
  ['hy\u00adphen, hy-\nphen', 'hyphen', ['hy\u00adphen', 'hy-\nphen']],
  ['well-\nknown', 'well-known', ['well-\nknown']],
  ['one\ntwo', ' one   two ', ['one\ntwo']],
  ['it’s “so”', `it's "so"`, ['it’s “so”']],
  ['a.b (c*) axb', 'a.b (c*)', ['a.b (c*)']],
  ['😀 𝑥 é x', 'x', ['𝑥', 'x']],
  ['anything', ' \u00ad ', []],
])('in %j, %j is found', (text, term, expected) => expect(found(text, term)).toEqual(expected));

test('whole words leave out parts of words, but not in a script without spaces', () => {
  expect(found('part party apart (part)', 'part', true)).toEqual(['part', 'part']);
  expect(found('天然水道。', '水道', true)).toEqual(['水道']);
});

test('hidden text is not found, and does not part the words round it', () => {
  const text = finish(foldForFind('moHIDDENon moon', [{ start: 2, end: 8 }]));
  expect(finish(matchesInSteps(text, { terms: ['hidden'] }))).toEqual([]);
  expect(finish(matchesInSteps(text, { terms: ['moon'] }))).toEqual([
    { start: 0, end: 10 },
    { start: 11, end: 15 },
  ]);
});

test('a word is found at its place after any text, however long', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), fc.nat(5000), (piece, times) => {
      const before = `${piece.repeat(times)} `;
      expect(findMatches(`${before}Nëedle.`, { terms: ['needle'] }).at(-1)).toEqual({
        start: before.length,
        end: before.length + 6,
      });
    }),
    { seed: 17, numRuns: 25 },
  );
});

test('the current match wraps round, follows the view, or is the one in a snippet', () => {
  const text = `A river runs. ${'Filler words here. '.repeat(30)}Then the river meets the salt tide. A river ends.`;
  const matches = findMatches(text, { terms: ['river'] });
  const current = (wanted, position = 0) => chooseMatch(text, matches, wanted, position).current;
  expect([current(3), current(-1), current('nearest', 20), current('nearest', text.length)]).toEqual([
    0, 2, 1, 0,
  ]);
  expect(current({ near: '…Then the river meets the salt tide. A…' })).toBe(1);
  expect(chooseMatch(text, [], 0, 0)).toEqual({ count: 0, current: -1, context: '' });
});
