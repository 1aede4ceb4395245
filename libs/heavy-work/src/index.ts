export { serveTasks } from './serve-tasks';
export { type PoolOptions, type RunTask, TaskPool } from './task-pool';
export { type Requester, SERVER, type TurnLimits, Turns } from './turns';
