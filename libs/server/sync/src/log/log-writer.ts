import { Injectable } from '@nestjs/common';
import { Database, isDatabaseDown, isDeadlock, Log, Settings } from '@postil/server/platform';
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import { SyncMetrics } from '../sync-metrics';
import { appendWrites, type Write } from './append';
import { LayerBus } from './layer-bus';
import type { Batch } from './layer-message';
import { Tick } from './tick';
import { refusalOf } from './write-errors';

const BATCH_BYTES = 4 * 1024 * 1024;
const BATCH_WRITES = 5000;
/** Layers come due at different times, so each commit and its fan-out are short, and hold up few of the others. */
const COMMITS_PER_TICK = 2;

interface Waiting {
  write: Write;
  resolve: () => void;
  reject: (error: unknown) => void;
}

/** Commits this process's writes in groups, each layer's in order, and then announces them. */
@Injectable()
export class LogWriter {
  /** By layer, with the longest wait first. */
  private readonly waiting = new Map<string, { since: number; writes: Waiting[] }>();
  private readonly tick = new Tick();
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
      const layer = this.waiting.get(write.layerId);
      if (layer) layer.writes.push({ write, resolve, reject });
      else
        this.waiting.set(write.layerId, { since: performance.now(), writes: [{ write, resolve, reject }] });
      this.tick.count();
      if (!this.running) void this.run();
    });
  }

  private async run(): Promise<void> {
    this.running = true;
    let nextCommit = 0;
    while (this.waiting.size > 0) {
      const tick = this.tick.ms;
      const [oldest] = this.waiting.values();
      const rest = Math.max(oldest!.since + tick, nextCommit) - performance.now();
      await (rest >= 1 ? pause(rest) : nextTurn());
      const now = performance.now();
      const { group, isFull } = this.takeGroup(Math.max(oldest!.since, now - tick));
      nextCommit = isFull ? 0 : now + tick / COMMITS_PER_TICK;
      try {
        this.settle(group, await this.commit(group.map(({ write }) => write)));
        this.isFailing = false;
      } catch (error) {
        // Once for each outage. Other errors are logged by whoever wrote.
        if (isDatabaseDown(error) && !this.isFailing) this.log.error({ err: error }, 'Notes cannot be saved');
        this.isFailing = true;
        // Those behind fail too, rather than each group waiting out its own timeout.
        const behind = [...this.waiting.values()].flatMap(({ writes }) => writes);
        this.waiting.clear();
        for (const { reject } of [...group, ...behind]) reject(error);
      }
    }
    this.running = false;
  }

  /** The writes of the layers that have waited since then, as far as one commit can hold them. */
  private takeGroup(due: number): { group: Waiting[]; isFull: boolean } {
    const group: Waiting[] = [];
    let bytes = 0;
    for (const [layerId, { since, writes }] of this.waiting) {
      if (since > due) break;
      this.waiting.delete(layerId);
      for (const [at, waiting] of writes.entries()) {
        bytes += waiting.write.update.length;
        if (group.length === BATCH_WRITES || (group.length > 0 && bytes > BATCH_BYTES)) {
          // The rest go to the back, so that one layer's flood does not starve the others.
          this.waiting.set(layerId, { since: performance.now(), writes: writes.slice(at) });
          return { group, isFull: true };
        }
        group.push(waiting);
      }
    }
    return { group, isFull: false };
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
