import { tickMs } from './tick';

test('a lone writer does not wait, however busy the process is with other work', () => {
  expect(tickMs(10, 1)).toBeLessThan(1);
});

test('under load the tick stays short while there is CPU to spare, and grows as it runs out', () => {
  const ticks = [0.1, 0.7, 0.85, 1].map((utilization) => Math.round(tickMs(10_000, utilization)));
  expect(ticks).toEqual([22, 22, 56, 90]);
});
