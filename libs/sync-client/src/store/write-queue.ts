import type { DeviceStore } from './device-store';
import type { Write } from './records';

const RETRY_MS = 3000;

/** Commits writes in order and in batches. A batch that fails is kept and tried again, never dropped. */
export class WriteQueue {
  /** Why the last batch failed, until one succeeds. */
  failure?: Error;
  private waiting: Write[] = [];
  private draining?: Promise<void>;
  private retry?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly store: DeviceStore,
    private readonly onCommitted: (writes: Write[]) => void,
    private readonly onStateChange: () => void,
  ) {}

  /** Some of the user's own work is in memory only. */
  get holdsEdits(): boolean {
    return this.waiting.some((write) => write.type === 'unsent');
  }

  push(...writes: Write[]): void {
    this.waiting.push(...writes);
    if (!this.retry) void this.drain();
  }

  /** Resolves once all that was pushed is on disk, or rejects with the reason why it is not. */
  async settled(): Promise<void> {
    await this.drain();
    if (this.failure) throw this.failure;
  }

  stop(): void {
    clearTimeout(this.retry);
  }

  private drain(): Promise<void> {
    clearTimeout(this.retry);
    this.retry = undefined;
    // Starting a tick later lets the writes of one edit share a transaction.
    return (this.draining ??= Promise.resolve().then(() => this.commitAll()));
  }

  private async commitAll(): Promise<void> {
    try {
      while (this.waiting.length > 0) {
        const batch = [...this.waiting];
        await this.store.write(batch);
        this.waiting = this.waiting.slice(batch.length);
        this.failure = undefined;
        this.onCommitted(batch);
      }
    } catch (error) {
      this.failure = error instanceof Error ? error : new Error(String(error));
      this.retry = setTimeout(() => void this.drain(), RETRY_MS);
    }
    this.draining = undefined;
    this.onStateChange();
  }
}
