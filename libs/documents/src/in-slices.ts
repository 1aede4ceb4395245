import type { Steps } from '@postil/anchoring';

const SLICE_MS = 30;

/** Call what this gives between pieces of long work. In a browser, that work shares a thread with the screen. */
export function breather(): () => Promise<void> {
  let restedAt = performance.now();
  return async () => {
    if (performance.now() - restedAt < SLICE_MS) return;
    await new Promise((resolve) => setTimeout(resolve));
    restedAt = performance.now();
  };
}

export async function inSlices<Result>(steps: Steps<Result>, breathe = breather()): Promise<Result> {
  for (;;) {
    await breathe();
    const step = steps.next();
    if (step.done) return step.value;
  }
}
