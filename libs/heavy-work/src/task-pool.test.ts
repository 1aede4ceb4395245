import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DomainError } from './domain-error';
import { type PoolOptions, TaskPool } from './task-pool';
import type { SampleTasks } from './testing/sample-tasks';

class SampleError extends Error {}

const folder = mkdtempSync(join(tmpdir(), 'postil-test-'));
const script = join(folder, 'tasks.mjs');
const [ada, ben] = [{ id: 'ada' }, { id: 'ben' }];
let pool: TaskPool<SampleTasks>;
const open = (options?: Partial<PoolOptions>) =>
  (pool = new TaskPool<SampleTasks>({ script, atOnce: 2, memoryMb: 200, timeMs: 60_000, ...options }));

beforeAll(() => {
  const flags = ['--platform', 'node', '--tsconfig', 'tsconfig.base.json', '--file', script];
  execFileSync('node_modules/.bin/rolldown', ['libs/heavy-work/src/testing/sample-tasks.ts', ...flags]);
});
afterEach(() => pool?.close());
afterAll(() => rmSync(folder, { recursive: true }));

test('one process serves task after task, and errors keep their class', async () => {
  const pid = await open({ errors: [SampleError] }).run(ada, 'pid', []);
  const refusal = await pool.run(ada, 'refuse', []).catch((error) => error);
  expect(refusal).toBeInstanceOf(DomainError);
  expect(refusal).toMatchObject({ kind: 'invalid', message: 'Not this.', details: { lines: [7] } });
  const failure = await pool.run(ada, 'fail', []).catch((error) => error);
  expect(failure).toBeInstanceOf(SampleError);
  expect(failure).toMatchObject({ line: 7, message: 'Nor this.' });
  expect(await pool.run(ben, 'pid', [])).toBe(pid);
  expect(pid).not.toBe(process.pid);
});

test.each([
  ['fillHeap', /more memory/],
  ['fillBuffers', /more memory/],
  ['crash', /ended without an answer/],
] as const)('%s fails alone', async (name, message) => {
  open({ atOnce: 1 });
  const [failed, next] = [pool.run(ada, name, []), pool.run(ben, 'double', [() => 4])];
  await expect(failed).rejects.toThrow(message);
  expect(await next).toBe(8);
});

test('a task that never yields is ended at its time', async () => {
  await expect(open().run(ada, 'spin', [() => {}], 200)).rejects.toThrow(/takes longer/);
});

test('others are served while one requester spins, and hanging up ends the work', async () => {
  const gone = new AbortController();
  const leaving = { ...ada, signal: gone.signal };
  const started: number[] = [];
  open();
  let spinning: Promise<PromiseSettledResult<unknown>[]>;
  await new Promise((resolve) => {
    const spin = () => pool.run(leaving, 'spin', [(pid) => resolve(started.push(pid))]);
    spinning = Promise.allSettled([spin(), spin(), spin()]);
  });
  expect(await pool.run(ben, 'double', [() => 1])).toBe(2);
  gone.abort('hung up');
  expect(await spinning!).toEqual(Array(3).fill({ status: 'rejected', reason: 'hung up' }));
  expect(started).toHaveLength(1);
  expect(await pool.run(ada, 'pid', [])).not.toBe(started[0]);
});

test('a task that stops when asked keeps its process', async () => {
  const gone = new AbortController();
  const stopped: number[] = [];
  const running = open({ stopMs: 60_000 }).run({ ...ada, signal: gone.signal }, 'untilStopped', [
    () => gone.abort('hung up'),
    (pid) => stopped.push(pid),
  ]);
  await expect(running).rejects.toBe('hung up');
  expect(stopped).toEqual([await pool.run(ada, 'pid', [])]);
});

test('a task that succeeds after it was asked to stop can give its result', async () => {
  const gone = new AbortController();
  const running = open({ stopMs: 60_000, keepsLateResult: true }).run(
    { ...ada, signal: gone.signal },
    'double',
    [() => (gone.abort('paused'), 3)],
  );
  expect(await running).toBe(6);
});

test('what one task left running cannot call the callbacks of the next', async () => {
  const calls: unknown[] = [];
  await open().run(ada, 'leave', [() => calls.push('too late')]);
  await pool.run(ben, 'meetLeftOver', [(from) => calls.push(from)]);
  expect(calls).toEqual(['its own task']);
});

test('a callback that throws ends its task with that error', async () => {
  await expect(open().run(ada, 'double', [() => Promise.reject(new Error('Mine'))])).rejects.toThrow('Mine');
  expect(await pool.run(ada, 'double', [() => 3])).toBe(6);
});

test('a retired process takes no more tasks', async () => {
  const pid = await open().run(ada, 'pid', []);
  pool.retire();
  expect(await pool.run(ada, 'pid', [])).not.toBe(pid);
});

test('a script that cannot start fails every task that waits for it', async () => {
  open({ script: join(folder, 'missing.mjs') });
  const results = await Promise.allSettled([ada, ada, ben].map((who) => pool.run(who, 'pid', [])));
  expect(results.map(({ status }) => status)).toEqual(Array(3).fill('rejected'));
});

test('a task that never yields does not outlive a server that is killed', async () => {
  const server = `
    const task = require('node:child_process').fork(${JSON.stringify(script)}, ['1e9'], { execArgv: [], serialization: 'advanced' });
    task.on('message', ({ type }) => {
      if (type === 'ready') task.send({ type: 'run', name: 'spin', args: [], callbacks: [0] });
      else task.send({ type: 'called', call: 1 }, () => process.kill(process.pid, 'SIGKILL'));
    });`;
  // The task shares the server's output, which closes only when both have ended.
  const [, signal] = await once(spawn(process.execPath, ['-e', server]), 'close');
  expect(signal).toBe('SIGKILL');
});
