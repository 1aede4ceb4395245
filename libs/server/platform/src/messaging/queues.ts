import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type BeforeApplicationShutdown } from '@nestjs/common';
import {
  createPostgresBackend,
  Queue,
  type Job,
  type JobsOptions,
  type Worker,
  type WorkerOptions,
} from 'bullmq';
import { Counter } from 'prom-client';
import { CONNECTION_DEFAULTS } from '../database/connect';
import { Database } from '../database/database';
import { withDeadline } from '../deadline';
import { DomainError } from '@postil/heavy-work';
import { Log } from '../observability/log';
import { Metrics } from '../observability/metrics';
import { Settings } from '../settings/settings';
import { PatientWorker, RETRY_MS } from './patient-worker';
import { reconnectDelay } from './redis-bus';

const JOB_DEFAULTS = { removeOnComplete: true, removeOnFail: 100 };
/** By default a job fails at its second stall, but a power cut is no fault of the job's. */
const WORKER_DEFAULTS = { autorun: false, runRetryDelay: RETRY_MS, maxStalledCount: 1000 };
const ADD_DEADLINE_MS = 5000;
const CLOSE_DEADLINE_MS = 5000;
const SCHEDULE_CHECK_MS = 10_000;

/** Background jobs: BullMQ on Redis in a cluster, and on PostgreSQL otherwise. */
@Injectable()
export class Queues implements BeforeApplicationShutdown {
  private readonly queues = new Map<string, Queue>();
  private readonly workers = new Set<Worker>();
  private readonly timers: NodeJS.Timeout[] = [];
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

  work<Data>(
    queue: string,
    run: (job: Job<Data>) => Promise<unknown>,
    options?: Omit<WorkerOptions, 'connection'>,
  ): void {
    const { connection } = this;
    const worker = new PatientWorker(
      queue,
      run,
      { ...WORKER_DEFAULTS, ...options, connection },
      this.backend,
    );
    worker.on('error', (err) => this.log.debug({ err, queue }, 'A worker lost its queue'));
    worker.on('completed', () => this.finished.inc({ queue, outcome: 'completed' }));
    worker.on('failed', (job, err) => {
      this.finished.inc({ queue, outcome: 'failed' });
      this.log.error({ err, queue, job: job?.id }, 'A job failed');
    });
    this.workers.add(worker);

    // BullMQ remembers a failed first connection for good, so only a new worker can get past one.
    const startAfresh = async (err: unknown): Promise<void> => {
      if (this.isClosing) return;
      this.log.warn({ err, queue }, 'A worker cannot reach its queue, and will try again');
      this.workers.delete(worker);
      await Promise.allSettled([worker.close(true), pause(RETRY_MS)]);
      if (!this.isClosing) this.work(queue, run, options);
    };
    worker
      .waitUntilReady()
      .then(() => worker.run())
      .catch(startAfresh);
  }

  /** Has one worker in the cluster get an empty job at this interval. */
  every(name: string, ms: number): void {
    let checking = false;
    // Checked again and again, since a Redis that keeps nothing on disk forgets its schedules.
    const ensure = async (): Promise<void> => {
      if (checking) return;
      checking = true;
      try {
        const queue = this.queue(name);
        const schedule = await queue.getJobScheduler(name);
        // A turn further off than the interval means that the clock was put back.
        const isStranded = (schedule?.next ?? 0) > Date.now() + 2 * ms;
        if (isStranded) await queue.removeJobScheduler(name);
        if (isStranded || Number(schedule?.every) !== ms) {
          await queue.upsertJobScheduler(name, { every: ms }, { opts: JOB_DEFAULTS });
        }
      } catch (err) {
        this.log.debug({ err, queue: name }, 'A schedule could not be checked');
      }
      checking = false;
    };
    void ensure();
    this.timers.push(setInterval(() => void ensure(), SCHEDULE_CHECK_MS).unref());
  }

  /** A job that is cut short goes to another worker once its lock lapses. */
  async beforeApplicationShutdown(): Promise<void> {
    this.isClosing = true;
    for (const timer of this.timers) clearInterval(timer);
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
