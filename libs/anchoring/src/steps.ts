/** Work that pauses every few milliseconds, so that a page can run it between frames. */
export type Steps<Result> = Generator<void, Result, void>;

/** Runs stepped work to its end at once. */
export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
