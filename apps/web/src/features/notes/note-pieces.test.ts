import fc from 'fast-check';
import { piecesOf, weightOf } from './note-pieces';

test('the pieces of any note are light, and together they are the note', () => {
  const run = fc.tuple(
    fc.constantFrom('word ', '\n', '\n\n', '\r', '*', '😀', '```\n', '|a', 'x'),
    fc.nat(6000),
  );
  fc.assert(
    fc.property(fc.array(run, { maxLength: 5 }), (runs) => {
      const note = runs.map(([text, times]) => text.repeat(times)).join('');
      const { pieces, hasMore } = piecesOf(note);
      expect([pieces.join(''), hasMore]).toEqual([note, false]);
      for (const piece of pieces) {
        expect(weightOf(piece)).toBeLessThan(21_000);
        expect(piece).not.toMatch(/\p{Surrogate}/u);
      }
    }),
    { seed: 18, numRuns: 40 },
  );
});

test('a piece ends between paragraphs, and not inside code', () => {
  const prose = `${'A sentence of prose. '.repeat(20)}\n\n`.repeat(12);
  const code = `\`\`\`\n${'line\n\n'.repeat(80)}\`\`\`\n`;
  expect(piecesOf(prose + code).pieces).toEqual([prose, code]);
  expect(piecesOf(prose + code, 1)).toEqual({ pieces: [prose], hasMore: true });
});
