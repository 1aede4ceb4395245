export interface Backoff {
  /** The delay after the first failure. Each later one is twice as long. */
  firstMs?: number;
  longestMs?: number;
}

/**
 * How long to wait after so many failures in a row, counted from 1. Up to half is taken off at random, so that a
 * school's devices do not all return in the same instant.
 */
export const retryDelay = (failures: number, { firstMs = 1000, longestMs = 15_000 }: Backoff = {}): number =>
  Math.ceil(Math.min(firstMs * 2 ** (failures - 1), longestMs) * (1 - Math.random() / 2));

/** Resolves after this time, or as soon as the signal aborts. */
export function pause(ms: number, signal?: AbortSignal): Promise<undefined> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve(undefined);
    };
    const timer = setTimeout(wake, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', wake);
  });
}
