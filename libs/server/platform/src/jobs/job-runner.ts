import { type Backoff, retryDelay } from '@postil/network';

/**
 * A kind of background work. What is left to do is read from PostgreSQL, so nothing has to be recovered after a
 * crash, a lost Redis or a restore: the next look finds it.
 */
export interface JobDefinition<Key extends string = string> {
  /** The keys of all that is unfinished, the most urgent first. What is running, or was cut off, is among them. */
  pending(): Promise<Key[]>;
  /**
   * Runs in one process at a time for each key, so whatever is marked as running was cut off. The key may have
   * nothing left to do. `signal` aborts when the server stops, or when another process may have taken over.
   */
  run(key: Key, signal: AbortSignal): Promise<unknown>;
  /** In each worker. By default, one. */
  atOnce?: number;
  /** How often to look when nobody has asked. */
  lookEveryMs?: number;
  /** For a key whose `run` throws. By default it is tried again at the next look. */
  backoff?: Backoff;
}

/** Decides which of one definition's keys this process runs next. */
export class JobRunner {
  readonly running = new Map<string, Promise<void>>();
  private waiting = new Set<string>();
  private readonly asked = new Set<string>();
  private readonly failures = new Map<string, { count: number; retryAt: number }>();
  private lastLook: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly definition: JobDefinition,
    private readonly perform: (key: string) => Promise<void>,
    private readonly stopping: AbortSignal,
  ) {}

  /** Gives each pending key one try. A key that is `asked` for gets one too, even if it has just failed. */
  look(asked?: string): Promise<void> {
    if (asked !== undefined) {
      this.asked.add(asked);
      this.failures.delete(asked);
    }
    // One after another, or an older answer could take the place of a newer.
    const look = this.lastLook.then(async () => {
      this.waiting = new Set([...(await this.definition.pending()), ...this.asked]);
      for (const key of this.failures.keys()) if (!this.waiting.has(key)) this.failures.delete(key);
      this.startNext();
    });
    this.lastLook = look.catch(() => {});
    return look;
  }

  /** A key that is running stays in line, since its run may have just missed the new work. */
  private startNext(): void {
    for (const key of this.waiting) {
      if (this.stopping.aborted || this.running.size >= (this.definition.atOnce ?? 1)) return;
      if (this.running.has(key) || performance.now() < (this.failures.get(key)?.retryAt ?? 0)) continue;
      this.waiting.delete(key);
      this.asked.delete(key);
      this.running.set(key, this.run(key));
    }
  }

  private async run(key: string): Promise<void> {
    await this.perform(key).then(
      () => this.failures.delete(key),
      () => {
        const { backoff } = this.definition;
        const count = (this.failures.get(key)?.count ?? 0) + 1;
        if (backoff)
          this.failures.set(key, { count, retryAt: performance.now() + retryDelay(count, backoff) });
      },
    );
    this.running.delete(key);
    this.startNext();
  }
}
