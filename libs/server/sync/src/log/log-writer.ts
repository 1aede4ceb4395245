import { Injectable } from '@nestjs/common';
import { Database, isDatabaseDown, isDeadlock, Log, Settings } from '@postil/server/platform';
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import { SyncMetrics } from '../sync-metrics';
import { appendWrites, type Write } from './append';
import { LayerBus } from './layer-bus';
import type { Batch } from './layer-message';
import { refusalOf } from './write-errors';

const LONGEST_TICK_MS = 90;
const BATCH_BYTES = 4 * 1024 * 1024;
const BATCH_WRITES = 5000;

/**
 * How long after a commit the next may start. Each costs a write to every socket in its layers, so the tick grows with
 * the load: by the root, it settles at 36 ms for each 1,000 writes a second. A write to an idle server does not wait.
 */
const tickAfter = (writes: number): number => Math.min(LONGEST_TICK_MS, 6 * Math.sqrt(writes));

interface Waiting {
  write: Write;
  resolve: () => void;
  reject: (error: unknown) => void;
}

/** Commits this process's writes in groups and in order, then announces them. */
@Injectable()
export class LogWriter {
  private readonly waiting: Waiting[] = [];
  private running = false;
  private isFailing = false;

  constructor(
    private readonly database: Database,
    private readonly bus: LayerBus,
    private readonly settings: Settings,
    private readonly metrics: SyncMetrics,
    private readonly log: Log,
  ) {}

  /** Resolves once the write is committed and announced. After a database error it may be committed all the same. */
  append(write: Write): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ write, resolve, reject });
      if (!this.running) void this.run();
    });
  }

  private async run(): Promise<void> {
    this.running = true;
    await nextTurn();
    while (this.waiting.length > 0) {
      const group = this.takeGroup();
      const isBehind = this.waiting.length > 0;
      const nextCommit = performance.now() + tickAfter(group.length);
      try {
        this.settle(group, await this.commit(group.map(({ write }) => write)));
        this.isFailing = false;
      } catch (error) {
        // Once for each outage. Other errors are logged by whoever wrote.
        if (isDatabaseDown(error) && !this.isFailing) this.log.error({ err: error }, 'Notes cannot be saved');
        this.isFailing = true;
        // Those behind fail too, rather than each group waiting out its own timeout.
        for (const { reject } of [...group, ...this.waiting.splice(0)]) reject(error);
      }
      const rest = nextCommit - performance.now();
      await (rest >= 1 && !isBehind ? pause(rest) : nextTurn());
    }
    this.running = false;
  }

  private takeGroup(): Waiting[] {
    let count = 0;
    let bytes = 0;
    for (const { write } of this.waiting) {
      bytes += write.update.length;
      if (count === BATCH_WRITES || (count > 0 && bytes > BATCH_BYTES)) break;
      count++;
    }
    return this.waiting.splice(0, count);
  }

  private async commit(writes: Write[], retries: number = 2): Promise<number[]> {
    const stopTimer = this.metrics.commitSeconds.startTimer();
    try {
      const outcomes = await appendWrites(this.database.pool, writes, this.settings.limits);
      stopTimer();
      return outcomes;
    } catch (error) {
      // Deleting an account locks its layers in another order.
      if (retries > 0 && isDeadlock(error)) return this.commit(writes, retries - 1);
      throw error;
    }
  }

  private settle(group: Waiting[], outcomes: number[]): void {
    const batches = new Map<string, Batch>();
    group.forEach(({ write, resolve, reject }, index) => {
      const seq = outcomes[index]!;
      if (seq < 0) return reject(refusalOf(seq, this.settings.limits.storageBytesPerUser));
      let batch = batches.get(write.layerId);
      if (!batch)
        batches.set(write.layerId, (batch = { epoch: write.epoch, after: seq - 1, upTo: seq, changes: [] }));
      batch.upTo = seq;
      batch.changes.push(write);
      resolve();
    });
    for (const [layerId, batch] of batches) {
      this.metrics.committedUpdates.inc(batch.changes.length);
      this.bus.announce(layerId, batch);
    }
  }
}
