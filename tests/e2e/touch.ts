import type { Device } from './device';

type Point = readonly [number, number];

const STEPS = 4;
const STEP_SECONDS = 0.03;

/** Real touches, which Playwright offers only as taps. */
export async function touch({ context, page }: Device) {
  const session = await context.newCDPSession(page);
  const send = (type: 'touchStart' | 'touchMove' | 'touchEnd', points: Point[], timestamp?: number) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: points.map(([x, y], id) => ({ x, y, id })),
      timestamp,
    });
  return {
    async hold(point: Point, until: () => Promise<unknown>) {
      await send('touchStart', [point]);
      await until();
      await send('touchEnd', []);
    },
    /** Two fingers, `from` and then `to` pixels to each side of a point. */
    async pinch([x, y]: Point, from: number, to: number) {
      const apart = (by: number): Point[] => [
        [x - by, y],
        [x + by, y],
      ];
      await send('touchStart', apart(from));
      for (let step = 1; step <= STEPS; step++)
        await send('touchMove', apart(from + ((to - from) * step) / STEPS));
      await send('touchEnd', []);
    },
    /** The events carry their own times, so that a busy machine does not make a flick a slow drag. */
    async swipe(from: Point[], [right, down]: Point) {
      const began = Date.now() / 1000;
      await send('touchStart', from, began);
      for (let step = 1; step <= STEPS; step++) {
        const points = from.map(([x, y]): Point => [x + (right * step) / STEPS, y + (down * step) / STEPS]);
        await send('touchMove', points, began + step * STEP_SECONDS);
      }
      await send('touchEnd', [], began + (STEPS + 1) * STEP_SECONDS);
    },
  };
}
