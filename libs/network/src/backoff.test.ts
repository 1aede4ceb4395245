import { pause, retryDelay } from './backoff';

test.each([
  [1, 100],
  [2, 200],
  [4, 800],
  [5, 1000],
  [5000, 1000],
])('after %i failures, delays are spread between a half and the whole of %i ms', (failures, whole) => {
  const delays = Array.from({ length: 500 }, () => retryDelay(failures, { firstMs: 100, longestMs: 1000 }));
  expect(Math.min(...delays)).toBeGreaterThanOrEqual(whole / 2);
  expect(Math.min(...delays)).toBeLessThan(0.6 * whole);
  expect(Math.max(...delays)).toBeGreaterThan(0.9 * whole);
  expect(Math.max(...delays)).toBeLessThanOrEqual(whole);
});

test('a pause of an hour ends when its signal aborts, or has aborted', async () => {
  const stop = new AbortController();
  const paused = pause(3600_000, stop.signal);
  stop.abort();
  await expect(paused).resolves.toBeUndefined();
  await expect(pause(3600_000, stop.signal)).resolves.toBeUndefined();
});
