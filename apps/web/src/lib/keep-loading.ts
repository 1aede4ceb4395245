import { pause, retryDelay } from '@postil/network';
import { UnreachableError } from '@postil/sync-client';

export type Load<T> = (signal: AbortSignal) => Promise<T>;

export interface Schedule<T> {
  /** A wait before the first call, such as for a pause in typing. */
  afterMs?: number;
  /** How long after an answer to call again. A function ends the polling by giving undefined. */
  againMs?: number | ((value: T) => number | undefined);
}

/**
 * Calls `load` and reports how each call ends, until the result is called. Calls never overlap. A poll that has
 * begun goes on after any failure. A single load is repeated while the server cannot be reached, or else when the network returns.
 */
export function keepLoading<T>(
  load: Load<T>,
  { afterMs, againMs }: Schedule<T>,
  report: (outcome: { value?: T; error?: unknown }) => void = () => {},
): () => void {
  const stop = new AbortController();
  const { signal } = stop;
  async function run(): Promise<void> {
    if (afterMs) await pause(afterMs, signal);
    /** The wait that the last answer asked for. */
    let pollMs = typeof againMs === 'number' ? againMs : undefined;
    for (let failures = 0; !signal.aborted;) {
      let waitMs: number | undefined;
      try {
        const value = await load(signal);
        if (signal.aborted) return;
        report({ value });
        failures = 0;
        waitMs = pollMs = typeof againMs === 'function' ? againMs(value) : againMs;
        if (waitMs === undefined) return;
      } catch (error) {
        if (signal.aborted) return;
        report({ error });
        if (error instanceof UnreachableError) waitMs = retryDelay(++failures);
        else if (pollMs !== undefined) waitMs = Math.max(pollMs, retryDelay(++failures));
      }
      await nextTurn(waitMs, signal);
    }
  }
  void run();
  return () => stop.abort();
}

/** Resolves when the network returns or the signal aborts. A timed wait ends only in view, or on coming into view. */
function nextTurn(waitMs: number | undefined, signal: AbortSignal): Promise<void> {
  const listeners = new AbortController();
  return new Promise<void>((resolve) => {
    signal.addEventListener('abort', () => resolve(), listeners);
    addEventListener('online', () => resolve(), listeners);
    if (waitMs === undefined) return;
    const ifInView = (): void => void (document.hidden || resolve());
    document.addEventListener('visibilitychange', ifInView, listeners);
    void pause(waitMs, listeners.signal).then(ifInView);
  }).finally(() => listeners.abort());
}
