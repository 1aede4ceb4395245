import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import { createPostgresBackend, type Job, type JobsOptions, Queue, Worker } from 'bullmq';
import { Counter } from 'prom-client';
import { CONNECTION_DEFAULTS } from '../database/connect';
import { Database } from '../database/database';
import { withDeadline } from '../deadline';
import { DomainError } from '@postil/heavy-work';
import { Log } from '../observability/log';
import { Metrics } from '../observability/metrics';
import { Settings } from '../settings/settings';
import { reconnectDelay } from '../messaging/redis-bus';

const JOB_DEFAULTS = { removeOnComplete: true, removeOnFail: true };
const RETRY_MS = 1000;
const ADD_DEADLINE_MS = 5000;
const CLOSE_DEADLINE_MS = 5000;

/** BullMQ rests after a refused connection, but after any other error, such as a full disk, it asks again at once. */
class PatientWorker<Data> extends Worker<Data> {
  protected override async moveToActive(token: string, name?: string): Promise<Job<Data>> {
    try {
      return await super.moveToActive(token, name);
    } catch (error) {
      await pause(RETRY_MS);
      throw error;
    }
  }
}

/**
 * BullMQ, on Redis in a cluster and on PostgreSQL otherwise. What is added may be lost, so work that must outlive
 * a crash goes through `Jobs`.
 */
@Injectable()
export class Queues implements BeforeApplicationShutdown {
  private readonly queues = new Map<string, Queue>();
  private readonly workers = new Set<Worker>();
  private readonly finished: Counter<'queue' | 'outcome'>;
  private readonly connection: object;
  /** Typed as the default, Redis, since both backends behave alike through `Queue` and `Worker`. */
  private readonly backend: undefined;
  private isClosing = false;

  constructor(
    settings: Settings,
    database: Database,
    metrics: Metrics,
    private readonly log: Log,
  ) {
    this.connection = settings.redisUrl
      ? { url: settings.redisUrl, retryStrategy: reconnectDelay }
      : { ...CONNECTION_DEFAULTS, connectionString: database.url, max: 2, migrate: true };
    this.backend = (settings.redisUrl ? undefined : createPostgresBackend) as undefined;
    this.finished = new Counter({
      name: 'postil_jobs_total',
      help: 'Jobs that this process finished',
      labelNames: ['queue', 'outcome'],
      registers: [metrics],
    });
  }

  /** Fails within seconds while the queue's store is down. */
  add<Data>(queue: string, data: Data, options?: JobsOptions): Promise<Job<Data>> {
    const late = new DomainError('unavailable', 'The job queue cannot be reached, so try again soon.');
    return withDeadline(this.queue(queue).add(queue, data, options), ADD_DEADLINE_MS, late);
  }

  /** Takes one at a time. */
  listen<Data>(queue: string, run: (data: Data) => Promise<unknown>): void {
    const options = { autorun: false, runRetryDelay: RETRY_MS, connection: this.connection };
    const worker = new PatientWorker<Data>(queue, ({ data }) => run(data), options, this.backend);
    worker.on('error', (err) => this.log.debug({ err, queue }, 'A worker lost its queue'));
    this.workers.add(worker);

    // BullMQ remembers a failed first connection for good, so only a new worker can get past one.
    const startAfresh = async (err: unknown): Promise<void> => {
      if (this.isClosing) return;
      this.log.warn({ err, queue }, 'A worker cannot reach its queue, and will try again');
      this.workers.delete(worker);
      await Promise.allSettled([worker.close(true), pause(RETRY_MS)]);
      if (!this.isClosing) this.listen(queue, run);
    };
    worker
      .waitUntilReady()
      .then(() => worker.run())
      .catch(startAfresh);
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
    const closing = [...this.workers, ...this.queues.values()].map((each) => each.close());
    await withDeadline(Promise.allSettled(closing), CLOSE_DEADLINE_MS).catch(() => {});
  }

  private queue(name: string): Queue {
    const known = this.queues.get(name);
    if (known) return known;
    const connection = { ...this.connection, enableOfflineQueue: false };
    const queue = new Queue(name, { connection, defaultJobOptions: JOB_DEFAULTS }, this.backend);
    queue.on('error', (err) => this.log.debug({ err, queue: name }, 'A queue is out of reach'));
    // BullMQ remembers a failed first connection for good, so the next use starts afresh.
    queue.waitUntilReady().catch(() => {
      this.queues.delete(name);
      return queue.close().catch(() => {});
    });
    this.queues.set(name, queue);
    return queue;
  }
}
