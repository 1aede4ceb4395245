import fc from 'fast-check';
import { formatSize, parseSize } from './sizes';

test.each([
  ['12GB', 12e9],
  ['1.5 gib', 1.5 * 2 ** 30],
  ['1,5 GB', 1.5e9],
  [' 500\u00a0Mo ', 500e6],
  ['１２ＧＢ', 12e9],
  ['2 gigabytes', 2e9],
  ['.5g', 5e8],
  ['300k', 3e5],
  ['1 500 MB', 1.5e9],
  ['1,500,000', 1.5e6],
  ['1.234,5 kB', 1_234_500],
  ['4096', 4096],
])('"%s" is %d bytes', (typed, bytes) => expect(parseSize(typed)).toBe(bytes));

test.each(['', 'GB', '0', '-5GB', '1.5', '12 GBs of room', '1.2.3 MB', '99999999 TB'])(
  '"%s" is no size',
  (typed) => expect(() => parseSize(typed)).toThrow('is not a size'),
);

test('a comma that could mean two things is not guessed at', () =>
  expect(() => parseSize('1,500 MB')).toThrow('could mean 1500 or 1.500'));

test('a size that is rounded up for a message reads back as enough', () =>
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 2 ** 45 }), (bytes) => {
      const ratio = parseSize(formatSize(bytes, Math.ceil)) / bytes;
      return ratio >= 1 && ratio <= 1.01;
    }),
    { seed: 1 },
  ));
