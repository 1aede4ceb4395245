import { utterancesOf } from './pocket-sphinx';
import { SAMPLE_RATE } from './samples';

test('a long recording is cut in its pauses, and nothing is lost', () => {
  const sound = new Int16Array(60 * SAMPLE_RATE).fill(5000);
  for (const second of [5, 20, 41]) sound.fill(0, second * SAMPLE_RATE, (second + 1) * SAMPLE_RATE);
  const seconds = utterancesOf(new Uint8Array(sound.buffer)).map(({ length }) => length / 2 / SAMPLE_RATE);
  expect(seconds).toEqual([20.1, 21.1, 18.8]);
});
