import { TaskPool, type TurnLimits } from '@postil/heavy-work';
import type { WrapTasks } from './wrap-tasks';

export type WrapPool = TaskPool<WrapTasks>;

/** Processes that put people's files in archives. */
export const wrapPool = (limits: TurnLimits & { timeMs: number }): WrapPool =>
  new TaskPool<WrapTasks>({
    script: new URL('./wrap-tasks.js', import.meta.url),
    memoryMb: 1200,
    idleMs: 2000,
    ...limits,
  });
