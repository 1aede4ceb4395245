import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { DomainError } from '@postil/heavy-work';
import type { Job, JobsOptions } from 'bullmq';
import { Counter } from 'prom-client';
import { Database } from '../database/database';
import { withDeadline } from '../deadline';
import { Log } from '../observability/log';
import { Metrics } from '../observability/metrics';
import { Settings } from '../settings/settings';
import type { BullQueues } from './bull-queues';

const ADD_DEADLINE_MS = 5000;
const CLOSE_DEADLINE_MS = 5000;

/**
 * BullMQ, which is loaded at its first use: each of its workers holds several connections. What is added may be
 * lost, so work that must outlive a crash goes through `Jobs`.
 */
@Injectable()
export class Queues implements BeforeApplicationShutdown {
  /** With no Redis, a process that has both roles does all the work that it asks for, and no other's. */
  readonly isAlone: boolean;
  private readonly finished: Counter<'queue' | 'outcome'>;
  /** What starts the worker of each queue that nothing has been added to yet. */
  private readonly unstarted = new Map<string, () => void>();
  private loaded?: Promise<BullQueues>;
  private isClosing = false;

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    metrics: Metrics,
    private readonly log: Log,
  ) {
    this.isAlone = !settings.redisUrl && settings.roles.has('api') && settings.roles.has('worker');
    this.finished = new Counter({
      name: 'postil_jobs_total',
      help: 'Jobs that this process finished',
      labelNames: ['queue', 'outcome'],
      registers: [metrics],
    });
  }

  /** Fails within seconds while the queue's store is down. */
  async add<Data>(queue: string, data: Data, options?: JobsOptions): Promise<Job<Data>> {
    const late = new DomainError('unavailable', 'The job queue cannot be reached, so try again soon.');
    if (this.isClosing) throw late;
    this.unstarted.get(queue)?.();
    this.unstarted.delete(queue);
    return withDeadline((await this.load()).add(queue, data, options), ADD_DEADLINE_MS, late);
  }

  /** Takes one at a time. */
  listen<Data>(queue: string, run: (data: Data) => Promise<unknown>): void {
    const start = (): void =>
      void this.load().then(
        (queues) => queues.listen(queue, run),
        (err: unknown) => this.log.error({ err, queue }, 'A worker could not start'),
      );
    if (this.isAlone) this.unstarted.set(queue, start);
    else start();
  }

  /** Shows the outcome of `work` in the metrics, and a failure in the log too. */
  async counted(queue: string, work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
      this.finished.inc({ queue, outcome: 'completed' });
    } catch (err) {
      this.finished.inc({ queue, outcome: 'failed' });
      this.log.error({ err, queue }, 'A job failed');
      throw err;
    }
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.isClosing = true;
    if (!this.loaded) return;
    const closing = this.loaded.then((queues) => queues.close());
    await withDeadline(closing, CLOSE_DEADLINE_MS).catch(() => {});
  }

  private load(): Promise<BullQueues> {
    return (this.loaded ??= import('./bull-queues').then(
      ({ BullQueues }) => new BullQueues(this.settings.redisUrl, this.database.url, this.log),
    ));
  }
}
