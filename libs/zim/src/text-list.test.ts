import { compareText } from './bytes';
import { NumberList } from './number-list';
import { TextList } from './text-list';

test('numbers come back, and those never set are 0', () => {
  const [list, plain] = [new NumberList(), new Uint32Array(700_000)];
  for (let n = 1; n < 20_000; n++) {
    const position = (n * 7919) % 600_011;
    list.set(position, (plain[position] = 0xffffffff - n));
  }
  expect(plain.findIndex((number, position) => list.at(position) !== number)).toBe(-1);
});

test('texts come back, and sort by their bytes', () => {
  const texts = Array.from({ length: 40_000 }, (_, n) => `${(n * 7919) % 40_009}${'河😀'.repeat(n % 16)}`);
  texts.push('', 'long'.repeat(100_000), 'last');
  const list = new TextList();
  const positions = texts.map((text) => list.push(text));
  const sorted = positions.sort((a, b) => list.compare(a, b)).map((position) => list.at(position));
  expect(sorted.join() === texts.sort(compareText).join()).toBe(true);
});
