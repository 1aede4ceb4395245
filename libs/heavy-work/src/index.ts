export { DomainError, type DomainErrorKind } from './domain-error';
export { serveTasks } from './serve-tasks';
export { SharedWork } from './shared-work';
export { type PoolOptions, type RunTask, TaskPool, tooSlow } from './task-pool';
export { type Requester, SERVER, type TurnLimits, Turns } from './turns';
