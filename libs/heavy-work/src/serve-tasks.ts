import { Worker } from 'node:worker_threads';
import { type FromTask, OUT_OF_MEMORY, type Tasks, type Thrown, type ToTask } from './messages';

/**
 * Runs in a thread, since a task may never yield. V8's own limit counts neither buffers nor WebAssembly,
 * and a task must not outlive a server that was killed.
 */
const WATCHDOG = `
  const { maxBytes, parent, isBusy } = require('node:worker_threads').workerData;
  for (;;) {
    Atomics.wait(isBusy, 0, 0);
    const isOver = process.memoryUsage.rss() > maxBytes;
    if (isOver) require('node:fs').writeSync(2, '${OUT_OF_MEMORY}');
    if (isOver || process.ppid !== parent) process.kill(process.pid, 'SIGKILL');
    Atomics.wait(isBusy, 0, 1, 25);
  }`;

function classNamesOf(value: object): string[] {
  const prototype = Object.getPrototypeOf(value) as object | null;
  return prototype ? [prototype.constructor.name, ...classNamesOf(prototype)] : [];
}

function describe(thrown: unknown): Thrown {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message, stack } = error;
  // Other objects, such as a cause or a socket, may not survive cloning.
  const own = Object.entries(error).filter(([key, value]) => key === 'details' || Object(value) !== value);
  return { classNames: classNamesOf(error), fields: { ...Object.fromEntries(own), name, message, stack } };
}

let stopping = new AbortController();

/** For a task that can stop in good order. It aborts when the requester has gone, `stopMs` before the process is ended. */
export const stopSignal = (): AbortSignal => stopping.signal;

/** Call this once in the script that a `TaskPool` starts. The process is sent one task at a time. */
export function serveTasks(tasks: Tasks): void {
  const maxBytes = Number(process.argv[2]);
  const isBusy = new Int32Array(new SharedArrayBuffer(4));
  new Worker(WATCHDOG, { eval: true, workerData: { maxBytes, parent: process.ppid, isBusy } }).unref();

  const send = (message: FromTask): void => void process.send!(message);
  const calls = new Map<number, (result: unknown) => void>();
  let lastCall = 0;
  const callBack = (callback: number, args: unknown[]): Promise<unknown> =>
    new Promise((resolve) => {
      calls.set(++lastCall, resolve);
      send({ type: 'call', call: lastCall, callback, args });
    });

  /** What one task left behind must not count against the next. */
  const isBloated = (): boolean => process.memoryUsage.rss() > maxBytes / 2;

  async function run({ name, args, callbacks }: ToTask & { type: 'run' }): Promise<void> {
    let isOver = false;
    // What a task left running must not reach the callbacks of the next, which may be another user's.
    for (const at of callbacks)
      args[at] = (...given: unknown[]) => (isOver ? new Promise(() => {}) : callBack(at, given));
    stopping = new AbortController();
    Atomics.store(isBusy, 0, 1);
    Atomics.notify(isBusy, 0);
    try {
      const result = await tasks[name]!(...(args as never[]));
      send({ type: 'done', result, isBloated: isBloated() });
    } catch (error) {
      send({ type: 'failed', thrown: describe(error), isBloated: isBloated() });
    } finally {
      isOver = true;
      calls.clear();
      Atomics.store(isBusy, 0, 0);
    }
  }

  process.on('message', (message: ToTask) => {
    if (message.type === 'run') return void run(message);
    if (message.type === 'stop') return stopping.abort();
    calls.get(message.call)?.(message.result);
    calls.delete(message.call);
  });
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  // These may be sent to the server's whole group, and the server finishes the work in hand before it stops.
  process.on('SIGINT', () => {}).on('SIGTERM', () => {});
  send({ type: 'ready' });
}
