import { compareText } from './bytes';
import { type Spill, TextList } from './text-list';

test('texts come back, and sort by their bytes, from memory and from a spill alike', () => {
  const outside = new Uint8Array(4e6);
  let spilled = 0;
  const spill: Spill = {
    write(offset, bytes) {
      outside.set(bytes, offset);
      spilled += bytes.length;
    },
    read: (offset, into) => into.set(outside.subarray(offset, offset + into.length)),
  };
  const texts = Array.from({ length: 40_000 }, (_, n) => `${(n * 7919) % 40_009}${'河😀'.repeat(n % 16)}`);
  texts.push('', 'long'.repeat(100_000), 'last');
  const list = new TextList(spill);
  const positions = texts.map((text) => list.push(text));
  expect(spilled).toBeGreaterThan(1e6);
  const sorted = positions.sort((a, b) => list.compare(a, b)).map((position) => list.at(position));
  expect(sorted.join() === texts.sort(compareText).join()).toBe(true);
});
