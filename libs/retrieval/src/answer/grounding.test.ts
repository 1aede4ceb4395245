import fc from 'fast-check';
import { Grounding } from './grounding';

const CITED = [
  { title: 'Nile', section: 'Sources', exact: 'The Blue Nile begins[3] at Lake Tana. It’s long.' },
  { title: '長江', section: '', exact: '長江は中国で最も長い川である。' },
];

function grounded(...pieces: string[]) {
  const grounding = new Grounding(CITED);
  return (pieces.map((piece) => grounding.push(piece)).join('') + grounding.end()).trim();
}

test.each([
  [
    'It "begins at Lake Tana" [1] and "ends on the Moon" [9].',
    'It "begins at Lake Tana" [1] and ends on the Moon.',
  ],
  ['It would “begin at Lake Tana”.', 'It would begin at Lake Tana.'],
  ["“It's long.” [1, 7, 2]", "“It's long.” [1][2]"],
  ['Il « finit » et „endet“.', 'Il  finit  et endet.'],
  ['「最も長い川」と「最も短い川」', '「最も長い川」と最も短い川'],
  ["It's 'made up', in the '90s.", "It's made up, in the '90s."],
  ['A 7" disc with id="a".', 'A 7" disc with id="a".'],
  ['It "ends on\nthe Moon".', 'It ends on\nthe Moon.'],
  ['Cut off “in the mid', 'Cut off in the mid'],
  ['On \\([0, 1]\\) take $\\sqrt[7]{x}$ [1, 7].', 'On \\([0, 1]\\) take $\\sqrt[7]{x}$ [1].'],
  ['It is $5 [9] or $6 [1].', 'It is $5 or $6 [1].'],
  ['So \\(\\text{“the Moon”}\\).', 'So \\(\\text{the Moon}\\).'],
])('%j is shown as %j, however it is cut into pieces', (said, shown) => {
  expect([grounded(said), grounded(...said)]).toEqual([shown, shown]);
});

test('only a quotation or a reference is held back', () => {
  const grounding = new Grounding(CITED);
  const shown = ['It', ' "begins', ' at"', ' Tana [', '1]'].map((piece) => grounding.push(piece));
  expect(shown).toEqual(['It', ' ', '"begins at"', ' Tana', ' [1]']);
});

test('the pieces never change the result, and no made-up words stay between marks', () => {
  const piece = fc.constantFrom(...'“”"\'[]19, \n$\\', 'Lake', 'Moon');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
      expect(grounded(...pieces)).toBe(grounded(pieces.join('')));
      expect(grounded(...pieces)).not.toMatch(/“[^”"]*Moon/);
    }),
    { seed: 7, numRuns: 1000 },
  );
});
