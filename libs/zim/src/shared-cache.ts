import { LRUCache } from 'lru-cache';

/** A cache bounded by cost, in which callers that ask for the same key at once share one load. */
export class SharedCache<Value extends object> {
  private readonly kept: LRUCache<string, Value>;
  private readonly loading = new Map<string, Promise<Value>>();

  constructor(maxCost: number, costOf: (value: Value) => number) {
    this.kept = new LRUCache({ maxSize: maxCost, sizeCalculation: (value) => Math.max(1, costOf(value)) });
  }

  /** What is kept, without loading it. */
  peek(key: string): Value | undefined {
    return this.kept.get(key);
  }

  /** Whether it is kept or being loaded. */
  has(key: string): boolean {
    return this.kept.has(key) || this.loading.has(key);
  }

  get(key: string, load: () => Promise<Value>): Promise<Value> {
    const kept = this.kept.get(key);
    if (kept) return Promise.resolve(kept);
    let pending = this.loading.get(key);
    if (!pending) {
      pending = load()
        .then((value) => {
          this.kept.set(key, value);
          return value;
        })
        .finally(() => this.loading.delete(key));
      this.loading.set(key, pending);
    }
    return pending;
  }
}
