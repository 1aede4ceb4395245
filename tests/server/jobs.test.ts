import { once } from 'node:events';
import { createPostgresBackend, Worker } from 'bullmq';
import { Registry } from 'prom-client';
import { Database } from '../../libs/server/platform/src/database/database';
import type { JobDefinition } from '../../libs/server/platform/src/jobs/job-runner';
import { JOB_NAMES, type JobName, Jobs, watchJob } from '../../libs/server/platform/src/jobs/jobs';
import { Queues } from '../../libs/server/platform/src/jobs/queues';
import { describeWithRedis, startPostgres, startRedis, type TestPostgres } from '../support/services';
import { query } from '../support/sql';
import { eventually } from '../support/wait';

const YEAR_MS = 365 * 86_400_000;
const NEVER_MS = 3_600_000;
let postgres: TestPostgres;
let database: Database;
let logged: string[];
let runs: string[];
const stops: (() => Promise<void>)[] = [];

/** What one process of a cluster has. */
function open({ redisUrl = '', roles = [] as string[] } = {}) {
  const note = (_: object, message: string) => logged.push(message);
  const log = { debug: note, warn: note, error: note } as never;
  const settings = { redisUrl, roles: new Set(roles) } as never;
  const metrics = new Registry();
  const queues = new Queues(settings, database, metrics, log);
  const jobs = new Jobs(settings, database, queues, log);
  const stop = () => jobs.beforeApplicationShutdown().then(() => queues.beforeApplicationShutdown());
  stops.push(stop);
  const work = (name: JobName, definition: Partial<JobDefinition> = {}) => {
    const run = async (key: string) => runs.push(key);
    jobs.define(name, { pending: async () => ['a'], run, lookEveryMs: 20, ...definition });
    jobs.onApplicationBootstrap();
  };
  const count = (name: string) => queues.listen(name, async () => runs.push(name));
  return { queues, jobs, metrics, stop, work, count };
}

const expectRuns = (least: number) =>
  eventually(() => expect(runs.length).toBeGreaterThanOrEqual(least), 10_000);

const untilStopped = (label: string) => async (_: string, signal: AbortSignal) => {
  runs.push(label);
  await once(signal, 'abort');
};

/** A `pending` that counts its calls. */
function looks(...keys: string[]) {
  const counted = { count: 0, pending: async () => (counted.count++, keys) };
  const reach = (least: number) => eventually(() => expect(counted.count).toBeGreaterThanOrEqual(least));
  return Object.assign(counted, { reach });
}

async function withClockAhead(work: () => Promise<unknown>) {
  const { now } = Date;
  Date.now = () => now() + YEAR_MS;
  await work().finally(() => (Date.now = now));
}

beforeAll(async () => {
  postgres = await startPostgres();
  await query(postgres.url, 'CREATE DATABASE jobs');
  database = new Database(postgres.url.replace('/postgres?', '/jobs?'));
});
beforeEach(() => void ([logged, runs] = [[], []]));
afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));
afterAll(() => database.close().finally(() => postgres.stop()));

test('a worker whose first connection fails takes jobs once the database is back', async () => {
  const admit = (allowed: boolean) => query(postgres.url, `ALTER DATABASE jobs ALLOW_CONNECTIONS ${allowed}`);
  const { queues, count } = open();
  await admit(false);
  count('late');
  await eventually(() => expect(logged).not.toEqual([]));
  await admit(true);
  await queues.add('late', {});
  await expectRuns(1);
});

test('a worker rests after the database refuses it a job', async () => {
  const { queues, count } = open();
  await queues.add('refused', {});
  await query(
    database.url,
    `CREATE SEQUENCE public.tries;
     ALTER TABLE bullmq.job ADD CHECK (state <> 'active' OR nextval('public.tries') > 1) NOT VALID`,
  );
  const began = performance.now();
  count('refused');
  await expectRuns(1);
  expect(performance.now() - began).toBeGreaterThan(900);
});

test('a job is stopped and run again however often its lock is lost', async () => {
  open().work('packs', { run: untilStopped('run') });
  for (const count of [1, 2]) {
    await expectRuns(count);
    await query(
      database.url,
      `SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory'
       AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
    );
  }
  await expectRuns(3);
});

test('a key runs in one process at a time, and another takes it over', async () => {
  const [first, second] = [open(), open()];
  first.work('packs', { run: untilStopped('first') });
  await expectRuns(1);
  const run = (key: string, signal: AbortSignal) => untilStopped(`second ${key}`)(key, signal);
  second.work('packs', { pending: async () => ['a', 'b'], run });
  await expectRuns(2);
  expect(runs).toEqual(['first', 'second b']);
  await second.stop();
  open().work('packs', { run: untilStopped('third') });
  await first.stop();
  await expectRuns(3);
  expect(runs.at(-1)).toBe('third');
});

test('each look gives each key one try, in order, and one that fails harms no other', async () => {
  const { work, metrics } = open();
  const run = async (key: string) => {
    runs.push(key);
    if (key === 'bad') throw new Error('No');
  };
  work('compaction', { pending: async () => ['bad', 'b', 'c'], run, lookEveryMs: NEVER_MS });
  await eventually(async () =>
    expect(await metrics.metrics()).toMatch(/"compaction",outcome="failed"} 1\n.*"completed"} 2/),
  );
  expect(runs).toEqual(['bad', 'b', 'c']);
  expect(logged).toContain('A job failed');
});

test('a key that fails waits out its back-off, unless it is asked for', async () => {
  const { work, jobs } = open();
  const looking = looks('bad');
  const run = (key: string) => Promise.reject(new Error(String(runs.push(key))));
  work('search-index', {
    pending: looking.pending,
    run,
    backoff: { firstMs: NEVER_MS, longestMs: NEVER_MS },
  });
  await eventually(() => expect(logged).toContain('A job failed'));
  await looking.reach(looking.count + 10);
  expect(runs).toEqual(['bad']);
  jobs.wake('search-index', 'bad');
  await expectRuns(2);
});

test('work that arrives while its key is running is not missed', async () => {
  const { work, jobs } = open();
  const looking = looks('a');
  const run = async (key: string) => {
    if (runs.push(key) > 1) return;
    jobs.wake('mirror');
    await looking.reach(2);
  };
  work('mirror', { pending: looking.pending, run, lookEveryMs: NEVER_MS });
  await expectRuns(2);
});

test('a process that is alone wakes its own jobs, and starts a queue’s worker only for its first job', async () => {
  await query(database.url, 'DROP SCHEMA IF EXISTS bullmq CASCADE');
  const { work, jobs, queues, count } = open({ roles: ['api', 'worker'] });
  for (const name of JOB_NAMES) jobs.define(name, { pending: async () => [], run: async () => {} });
  count('questions');
  work('mirror', { pending: async () => [], lookEveryMs: NEVER_MS });
  jobs.wake('mirror', 'later', NEVER_MS);
  jobs.wake('mirror', 'soon', 20);
  await expectRuns(1);
  expect(await query(database.url, "SELECT FROM pg_namespace WHERE nspname = 'bullmq'")).toEqual([]);
  await queues.add('questions', {});
  await eventually(() => expect(runs).toEqual(['soon', 'questions']));
});

test('a schedule goes on after the clock is put back', async () => {
  await withClockAhead(async () => {
    open().work('sweep-clips');
    await expectRuns(2);
  });
  runs = [];
  await expectRuns(2);
});

test('a job that a power cut ended goes on at the next start, though the clock has been put back', async () => {
  await withClockAhead(async () => {
    await open().queues.add('transcription', {});
    const connection = { connectionString: database.url };
    const worker = new Worker('transcription', null, { connection }, createPostgresBackend);
    await worker.startStalledCheckTimer();
    expect(await worker.getNextJob('a token')).toBeDefined();
    await worker.close(true);
  });
  open().work('transcription', { lookEveryMs: NEVER_MS });
  await expectRuns(1);
});

test('a worker that lacks a definition does not start', () => {
  expect(() => open({ roles: ['worker'] }).work('compaction')).toThrow('"backup" is not defined');
});

test('a watched job outlasts a report that fails, and stops once it is not wanted', async () => {
  const answers = [async () => true, () => Promise.reject(new Error('Away')), async () => false];
  const report = () => answers.shift()!();
  await watchJob(new AbortController().signal, 1, report, ({ signal }) => once(signal, 'abort'));
  expect(answers).toEqual([]);
});

describeWithRedis('on Redis', () => {
  test('another process is woken, jobs go on when Redis is lost, and waking works once it is back', async () => {
    const redis = await startRedis();
    try {
      const [api, woken, looking] = [1, 2, 3].map(() => open({ redisUrl: redis.url }));
      const rows: string[] = [];
      woken!.work('mirror', { pending: async () => [], lookEveryMs: NEVER_MS });
      looking!.work('packs', { pending: async () => rows });
      api!.jobs.wake('mirror', 'prune');
      await eventually(() => expect(runs).toEqual(['prune']));

      await redis.kill();
      rows.push('pack');
      api!.jobs.wake('packs');
      await eventually(() => expect(runs).toContain('pack'));
      await redis.start();
      await eventually(() => {
        api!.jobs.wake('mirror', 'again');
        expect(runs).toContain('again');
      });
      // BullMQ cannot close a connection that is still being made again.
      await eventually(() => api!.queues.add('packs', {}));
    } finally {
      await Promise.all(stops.splice(0).map((stop) => stop()));
      await redis.stop();
    }
  });
});
