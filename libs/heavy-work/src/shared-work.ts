import type { Requester } from './turns';

interface Running<Result> {
  result: Promise<Result>;
  waiters: number;
  abandon: AbortController;
}

/** Works once for everyone who asks the same, in the first one's turn, and stops when the last of them has gone. */
export class SharedWork<Result> {
  private readonly running = new Map<string, Running<Result>>();

  async run(
    key: string,
    { id, signal }: Requester,
    work: (requester: Requester & { signal: AbortSignal }) => Promise<Result>,
  ): Promise<Result> {
    signal?.throwIfAborted();
    let running = this.running.get(key);
    if (!running) {
      const abandon = new AbortController();
      running = { result: work({ id, signal: abandon.signal }), waiters: 0, abandon };
      this.running.set(key, running);
    }
    const forget = (): void => void (this.running.get(key) === running && this.running.delete(key));
    const leave = (): void => {
      if (--running.waiters > 0) return;
      forget();
      running.abandon.abort(signal!.reason);
    };
    running.waiters++;
    signal?.addEventListener('abort', leave);
    return running.result.finally(() => {
      signal?.removeEventListener('abort', leave);
      forget();
    });
  }
}
