export { BatchedReads } from './batched-reads';
export { DomainError, type DomainErrorKind } from './domain-error';
export { serveTasks, stopSignal } from './serve-tasks';
export { SharedWork } from './shared-work';
export { type PoolOptions, type RunTask, TaskPool, tooSlow } from './task-pool';
export { ProcessCrash } from './task-process';
export { type Requester, SERVER, type TurnLimits, Turns } from './turns';
