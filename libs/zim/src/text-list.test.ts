import { compareText } from './bytes';
import { NumberList, type Spill } from './number-list';
import { TextList } from './text-list';

function openSpill(): Spill & { spilled: number } {
  const outside = new Uint8Array(4e6);
  return {
    spilled: 0,
    write(offset, bytes) {
      outside.set(bytes, offset);
      this.spilled += bytes.length;
    },
    read: (offset, into) => into.set(outside.subarray(offset, offset + into.length)),
  };
}

test('numbers come back from a spill, and those never set are 0', () => {
  const spill = openSpill();
  const [list, plain] = [new NumberList(spill), new Uint32Array(700_000)];
  for (let n = 1; n < 20_000; n++) {
    const position = (n * 7919) % 600_011;
    list.set(position, (plain[position] = 0xffffffff - n));
  }
  expect(spill.spilled).toBeGreaterThan(1e6);
  expect(plain.findIndex((number, position) => list.at(position) !== number)).toBe(-1);
});

test('texts come back, and sort by their bytes, from memory and from a spill alike', () => {
  const spill = openSpill();
  const texts = Array.from({ length: 40_000 }, (_, n) => `${(n * 7919) % 40_009}${'河😀'.repeat(n % 16)}`);
  texts.push('', 'long'.repeat(100_000), 'last');
  const list = new TextList(spill);
  const positions = texts.map((text) => list.push(text));
  expect(spill.spilled).toBeGreaterThan(1e6);
  const sorted = positions.sort((a, b) => list.compare(a, b)).map((position) => list.at(position));
  expect(sorted.join() === texts.sort(compareText).join()).toBe(true);
});
