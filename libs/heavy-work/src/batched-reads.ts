const MOST_KEYS = 100;
/** From the start of one read to the next. Node accepts one connection a turn, so without it a crowd would share little. */
const GATHER_MS = 10;

interface Waiting<Key, Value> {
  key: Key;
  resolve(value: Value): void;
  reject(error: unknown): void;
}

/**
 * Turns a crowd's small reads into a few large ones, one at a time. A lone caller does not wait. Nothing is cached:
 * each answer comes from a read that began after it was asked for.
 */
export class BatchedReads<Key, Value> {
  private readonly waiting: Waiting<Key, Value>[] = [];
  private isRunning = false;

  /** `readAll` gives a value for each key, in order. */
  constructor(private readonly readAll: (keys: Key[]) => Promise<Value[]>) {}

  read(key: Key): Promise<Value> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ key, resolve, reject });
      if (!this.isRunning) void this.run();
    });
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    while (this.waiting.length > 0) {
      const batch = this.waiting.splice(0, MOST_KEYS);
      const gathered = new Promise((resolve) => setTimeout(resolve, GATHER_MS));
      try {
        const values = await this.readAll(batch.map(({ key }) => key));
        batch.forEach(({ resolve }, at) => resolve(values[at]!));
      } catch (error) {
        // Those behind fail too, rather than each batch waiting out its own timeout.
        for (const { reject } of [...batch, ...this.waiting.splice(0)]) reject(error);
      }
      if (this.waiting.length < MOST_KEYS) await gathered;
    }
    this.isRunning = false;
  }
}
