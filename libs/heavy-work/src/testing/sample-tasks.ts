import { once } from 'node:events';
import { DomainError } from '../domain-error';
import { serveTasks, stopSignal } from '../serve-tasks';

class SampleError extends Error {
  readonly line = 7;
}

class Refusal extends DomainError {
  override details = { lines: [7] };
}

let leftOver: () => unknown;

const tasks = {
  pid: () => process.pid,
  async spin(started: (pid: number) => unknown) {
    await started(process.pid);
    for (;;);
  },
  fillHeap() {
    for (const kept = []; ;) kept.push({ at: kept.length });
  },
  fillBuffers() {
    for (const kept = []; ;) kept.push(Buffer.alloc(1 << 22, 1));
  },
  crash: () => process.kill(process.pid, 'SIGKILL'),
  refuse() {
    throw new Refusal('invalid', 'Not this.');
  },
  fail() {
    throw new SampleError('Nor this.');
  },
  async untilStopped(started: () => unknown, stopped: (pid: number) => unknown) {
    await Promise.all([once(stopSignal(), 'abort'), started()]);
    await stopped(process.pid);
  },
  leave: (callback: () => unknown) => void (leftOver = callback),
  async meetLeftOver(callback: (from: string) => unknown) {
    void leftOver();
    await callback('its own task');
  },
  double: async (next: () => unknown) => 2 * Number(await next()),
};

export type SampleTasks = typeof tasks;
serveTasks(tasks);
