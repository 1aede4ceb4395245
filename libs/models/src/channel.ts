/** Turns callbacks into something to iterate over. It has one reader. */
export class Channel<Item> implements AsyncIterable<Item> {
  private readonly waiting: Item[] = [];
  private ending?: { error?: unknown };
  private wake?: () => void;

  push(item: Item): void {
    if (!this.ending) this.waiting.push(item);
    this.wake?.();
  }

  /** The first ending counts. What was pushed before it is still read. */
  end(error?: unknown): void {
    this.ending ??= { error };
    this.wake?.();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Item> {
    for (;;) {
      if (this.waiting.length > 0) yield this.waiting.shift()!;
      else if (this.ending?.error) throw this.ending.error;
      else if (this.ending) return;
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }
}
