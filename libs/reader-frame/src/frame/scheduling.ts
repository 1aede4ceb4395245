import type { Steps } from '@postil/anchoring';
import { duringPage } from './page-lifetime';

/** A slice and the drawing that follows it are one stall, and drawing many marks takes some 25 ms. */
const SLICE_MS = 5;

const waiting: (() => void)[] = [];
const channel = new MessageChannel();
channel.port1.onmessage = () => waiting.shift()?.();

/** Unlike a timer, a message is neither clamped nor slowed in a frame that is out of view. */
export const nextTask = (): Promise<void> =>
  new Promise((resolve) => {
    waiting.push(duringPage(resolve));
    channel.port2.postMessage(null);
  });

/** Runs long work in slices, between which the page scrolls and paints. */
export async function inSlices<Result>(steps: Steps<Result>): Promise<Result> {
  for (;;) {
    const deadline = performance.now() + SLICE_MS;
    do {
      const step = steps.next();
      if (step.done) return step.value;
    } while (performance.now() < deadline);
    await nextTask();
  }
}

/** However often it is called, `action` runs once, `delayMs` after the first call. */
export function throttled(action: () => void, delayMs: number): () => void {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    setTimeout(() => {
      isDue = false;
      action();
    }, delayMs);
  };
}

/** `action` runs once the calls have stopped for as long as `delayMs` said at the last of them. */
export function debounced(action: () => void, delayMs: () => number): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, delayMs());
  };
}
