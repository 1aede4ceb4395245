/** A tab in the background draws nothing. */
const LONGEST_DRAWING_MS = 100;

/** Resolves after the next frame has been drawn. */
export const drawn = (): Promise<unknown> =>
  new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, LONGEST_DRAWING_MS);
  });
