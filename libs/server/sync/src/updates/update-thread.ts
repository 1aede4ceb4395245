import { tasks, type Tasks } from './tasks';

/** The entry point of a thread of `UpdateWorkers`. */
export default function runTask({ name, args }: { name: keyof Tasks; args: unknown[] }): unknown {
  return (tasks[name] as (...args: unknown[]) => unknown)(...args);
}
