import type { Batch } from '../log/layer-message';
import type { Page } from '../log/short-pages';

/** Two gateways' announcements can cross. A gap gets this long to fill before the log is read. */
const GAP_MS = 40;
const EARLY_BATCHES = 64;

export interface FeedOutlets {
  readPage(after: number): Promise<Page>;
  deliver(batch: Batch): void;
  /** The database is no longer the one that this feed began on. */
  restored(): void;
}

/** Turns announcements that may be lost, repeated or out of order into the layer's log, in order and whole. */
export class LayerFeed {
  private readonly early = new Map<number, Batch>();
  /** The log is known to reach this far. */
  private target: number;
  private isCatchingUp = false;
  private isClosed = false;

  constructor(
    readonly epoch: string,
    public head: number,
    private readonly outlets: FeedOutlets,
  ) {
    this.target = head;
  }

  hear(batch: Batch): void {
    if (batch.epoch !== this.epoch || batch.upTo <= this.head) return;
    if (batch.after <= this.head) return this.advance(batch);
    if (this.early.size < EARLY_BATCHES) this.early.set(batch.after, batch);
    this.expect(batch.upTo);
  }

  expect(head: number): void {
    this.target = Math.max(this.target, head);
    if (this.target <= this.head || this.isCatchingUp) return;
    this.isCatchingUp = true;
    const wanted = this.target;
    setTimeout(() => void this.catchUp(wanted), GAP_MS);
  }

  close(): void {
    this.isClosed = true;
  }

  private async catchUp(wanted: number): Promise<void> {
    try {
      while (this.head < wanted && !this.isClosed) {
        const after = this.head;
        const { epoch, upTo, changes } = await this.outlets.readPage(after);
        if (epoch !== this.epoch || upTo <= after) return this.outlets.restored();
        this.hear({ epoch, after, upTo, changes: changes.map((change) => ({ ...change, origin: 0 })) });
      }
    } catch {
      // The database is away. The next poll of the heads asks again.
      return;
    } finally {
      this.isCatchingUp = false;
    }
    if (!this.isClosed) this.expect(this.target);
  }

  private advance(first: Batch): void {
    for (let batch: Batch | undefined = first; batch; batch = this.early.get(this.head)) {
      this.head = batch.upTo;
      this.outlets.deliver(batch);
    }
    for (const after of this.early.keys()) if (after < this.head) this.early.delete(after);
  }
}
