import { DomainError } from '../domain-error';
import { serveTasks } from '../serve-tasks';

class SampleError extends Error {
  readonly line = 7;
}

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
    throw new DomainError('invalid', 'Not this.');
  },
  fail() {
    throw new SampleError('Nor this.');
  },
  double: async (next: () => unknown) => 2 * Number(await next()),
};

export type SampleTasks = typeof tasks;
serveTasks(tasks);
