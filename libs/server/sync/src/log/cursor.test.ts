import fc from 'fast-check';
import { decodeCursor, encodeCursor } from './cursor';

const seq = fc.integer({ min: 1, max: 10 ** 14 });

test('a cursor names its place only in its own epoch and layer', () => {
  fc.assert(
    fc.property(seq, (place) => {
      const cursor = encodeCursor('epoch', 'layer', place);
      expect(decodeCursor('epoch', 'layer', cursor)).toBe(place);
      expect(decodeCursor('later', 'layer', cursor)).toBe(0);
      expect(decodeCursor('epoch', 'other', cursor)).toBe(0);
    }),
    { seed: 3 },
  );
});

test('a garbled cursor starts over', () => {
  fc.assert(
    fc.property(seq, fc.nat(), fc.stringMatching(/^[0-9a.]?$/), (place, at, typo) => {
      const cursor = encodeCursor('epoch', 'layer', place);
      const garbled = cursor.slice(0, at % cursor.length) + typo + cursor.slice((at % cursor.length) + 1);
      expect(decodeCursor('epoch', 'layer', garbled)).toBe(garbled === cursor ? place : 0);
    }),
    { seed: 3, numRuns: 500 },
  );
});
