import { setTimeout as pause } from 'node:timers/promises';
import { createPostgresBackend, type Job, type JobsOptions, Queue, Worker } from 'bullmq';
import { CONNECTION_DEFAULTS } from '../database/connect';
import { reconnectDelay } from '../messaging/bus';
import type { Log } from '../observability/log';

const JOB_DEFAULTS = { removeOnComplete: true, removeOnFail: true };
const RETRY_MS = 1000;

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

/** BullMQ's queues and workers, on Redis if there is one and on PostgreSQL otherwise. */
export class BullQueues {
  private readonly queues = new Map<string, Queue>();
  private readonly workers = new Set<Worker>();
  private readonly connection: object;
  /** Typed as the default, Redis, since both backends behave alike through `Queue` and `Worker`. */
  private readonly backend: undefined;
  private isClosing = false;

  constructor(
    redisUrl: string | undefined,
    databaseUrl: string,
    private readonly log: Log,
  ) {
    this.connection = redisUrl
      ? { url: redisUrl, retryStrategy: reconnectDelay }
      : { ...CONNECTION_DEFAULTS, connectionString: databaseUrl, max: 2, migrate: true };
    this.backend = (redisUrl ? undefined : createPostgresBackend) as undefined;
  }

  add<Data>(queue: string, data: Data, options?: JobsOptions): Promise<Job<Data>> {
    return this.queue(queue).add(queue, data, options);
  }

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

  async close(): Promise<void> {
    this.isClosing = true;
    await Promise.allSettled([...this.workers, ...this.queues.values()].map((each) => each.close()));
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
