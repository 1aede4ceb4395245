import fc from 'fast-check';
import * as Y from 'yjs';
import { splitUpdate } from './split-update';

test('a long text is cut between characters, and merges as it would have whole', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom('a', 'é', '🐝'), minLength: 200, maxLength: 400 }),
      fc.integer({ min: 1, max: 40 }),
      fc.nat(2),
      (long, size, at) => {
        const [author, other, whole, pieced] = [1, 2, 3, 4].map(() => new Y.Doc());
        author.getText().insert(0, '[]');
        const before = Y.encodeStateAsUpdate(author);
        Y.applyUpdate(other, before);
        other.getText().insert(at, 'x');
        author.getText().insert(at, long);
        author.getMap('notes').set('new', new Y.Text(long));

        const update = Y.diffUpdate(Y.encodeStateAsUpdate(author), Y.encodeStateVectorFromUpdate(before));
        const pieces = splitUpdate(update, size);
        expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(3 * size + 80);
        for (const each of [Y.encodeStateAsUpdate(other), update]) Y.applyUpdate(whole, each);
        for (const each of [Y.encodeStateAsUpdate(other), ...pieces]) Y.applyUpdate(pieced, each);
        expect(pieced.getText().toString()).toBe(whole.getText().toString());
        expect(pieced.getMap('notes').toJSON()).toEqual({ new: long });
      },
    ),
    { seed: 1, numRuns: 50 },
  );
});
