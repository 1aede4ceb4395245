import { utterancesOf } from './pocket-sphinx';
import { withRoomTone } from './room-tone';
import { SAMPLE_RATE } from './samples';

test('a long recording is cut in its pauses, and nothing is lost', () => {
  const sound = new Int16Array(60 * SAMPLE_RATE).fill(5000);
  for (const second of [5, 20, 41]) sound.fill(0, second * SAMPLE_RATE, (second + 1) * SAMPLE_RATE);
  const seconds = utterancesOf(new Uint8Array(sound.buffer)).map(({ length }) => length / 2 / SAMPLE_RATE);
  expect(seconds).toEqual([20.1, 21.1, 18.8]);
});

test('dead silence gets a faint hiss, and a recording of a room is left alone', () => {
  const sound = Int16Array.from({ length: SAMPLE_RATE }, (_, at) => (at < 8000 ? 5000 : 20) * Math.sin(at));
  const bytes = new Uint8Array(sound.buffer);
  expect(withRoomTone(bytes)).toBe(bytes);
  sound.fill(0, 8000);
  const pause = new Int16Array(withRoomTone(bytes).buffer).subarray(SAMPLE_RATE, 1.5 * SAMPLE_RATE);
  expect(Math.max(...pause)).toBeGreaterThan(50);
  expect(Math.max(...pause)).toBeLessThan(250);
});
