import { createPostgresBackend, Worker, type WorkerOptions } from 'bullmq';
import { Registry } from 'prom-client';
import { releaseAbandonedJobs } from '../../libs/server/platform/src/messaging/abandoned-jobs';
import { Database } from '../../libs/server/platform/src/database/database';
import { Queues } from '../../libs/server/platform/src/messaging/queues';
import { startPostgres, type TestPostgres } from '../support/services';
import { query } from '../support/sql';
import { eventually } from '../support/wait';

const YEAR_MS = 365 * 86_400_000;
let postgres: TestPostgres;
let database: Database;
let queues: Queues;
let logged: string[];
let runs: number;

function open() {
  const note = (_: object, message: string) => logged.push(message);
  return new Queues({} as never, database, new Registry(), { debug: note, warn: note, error: note } as never);
}
const count = (name: string, options?: Partial<WorkerOptions>) =>
  queues.work(name, async () => runs++, options);
const expectRuns = (least: number) => eventually(() => expect(runs).toBeGreaterThanOrEqual(least), 10_000);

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
beforeEach(() => {
  [logged, runs] = [[], 0];
  queues = open();
});
afterEach(() => queues.beforeApplicationShutdown());
afterAll(() => database.close().finally(() => postgres.stop()));

test('a worker whose first connection fails takes jobs once the database is back', async () => {
  const admit = (allowed: boolean) => query(postgres.url, `ALTER DATABASE jobs ALLOW_CONNECTIONS ${allowed}`);
  await admit(false);
  count('late');
  await eventually(() => expect(logged).not.toEqual([]));
  await admit(true);
  await queues.add('late', {});
  await expectRuns(1);
});

test('a worker rests after the database refuses it a job', async () => {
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

test('a job is run again however often its worker is lost', async () => {
  let finish!: (value?: unknown) => void;
  const finished = new Promise((resolve) => (finish = resolve));
  const lapsing = { skipLockRenewal: true, lockDuration: 20, stalledInterval: 20, concurrency: 10 };
  queues.work('lost', async () => (++runs < 3 ? finished : undefined), lapsing);
  await queues.add('lost', {});
  await expectRuns(3).finally(finish);
});

test('a schedule goes on after the clock is put back', async () => {
  await withClockAhead(async () => {
    count('round');
    queues.every('round', 100);
    await expectRuns(2);
    await queues.beforeApplicationShutdown();
  });
  [queues, runs] = [open(), 0];
  count('round');
  queues.every('round', 100);
  await expectRuns(2);
});

test('a job that a power cut ended goes on at the next start, though the clock has been put back', async () => {
  await withClockAhead(async () => {
    await queues.add('cut', {});
    const connection = { connectionString: database.url };
    const worker = new Worker('cut', null, { connection }, createPostgresBackend);
    await worker.startStalledCheckTimer();
    expect(await worker.getNextJob('a token')).toBeDefined();
    await worker.close(true);
  });
  await releaseAbandonedJobs(database);
  count('cut');
  await expectRuns(1);
});
