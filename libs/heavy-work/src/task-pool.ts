import { DomainError } from './domain-error';
import type { Tasks, Thrown } from './messages';
import { type Outcome, type ProcessOptions, TaskProcess } from './task-process';
import { type Requester, type TurnLimits, Turns } from './turns';

export interface PoolOptions extends ProcessOptions, TurnLimits {
  /** For one task, not counting its wait. */
  timeMs: number;
  /** How long a process without work stays. */
  idleMs?: number;
  /** How long a task has to end, once its requester has gone. If it does, its process is kept. */
  stopMs?: number;
  /** A task that succeeds though it was asked to stop gives its result, because its work is done and stored. */
  keepsLateResult?: boolean;
  /** The errors that tasks throw and callers tell apart, besides `DomainError`. */
  errors?: (abstract new (...args: never[]) => Error)[];
}

type Result<Task extends Tasks[string]> = Promise<Awaited<ReturnType<Task>>>;

/** Runs a task in a turn that is already held. */
export type RunTask<All extends Tasks> = <Name extends keyof All & string>(
  name: Name,
  args: Parameters<All[Name]>,
  timeMs?: number,
) => Result<All[Name]>;

const IDLE_MS = 10_000;
const STOP_MS = 300;
/** A timer cannot wait longer. */
const LONGEST_MS = 2 ** 31 - 1;

/**
 * Runs heavy work in child processes, which start when needed and end when idle. A task that passes its time or
 * memory, or whose requester has gone, ends with its process and harms no other.
 *
 * Arguments and results are cloned. An argument that is a function stays here: the task calls it and awaits its
 * result, and so can fetch or deliver in pieces. If it throws, the task ends with that error.
 */
export class TaskPool<All extends Tasks> {
  private readonly turns: Turns;
  private readonly processes = new Set<TaskProcess>();
  private readonly idle = new Map<TaskProcess, NodeJS.Timeout>();
  private readonly retiring = new WeakSet<TaskProcess>();
  private readonly wanting: { resolve(process: TaskProcess): void; reject(reason: unknown): void }[] = [];
  private starting = 0;
  /** The one that worked last, whose caches are warmest. */
  private latest?: TaskProcess;
  private isClosed = false;

  constructor(private readonly options: PoolOptions) {
    this.turns = new Turns(options);
  }

  run<Name extends keyof All & string>(
    requester: Requester,
    name: Name,
    args: Parameters<All[Name]>,
    timeMs?: number,
  ): Result<All[Name]> {
    return this.inTurn(requester, (run) => run(name, args, timeMs));
  }

  /** For a task whose input is large: `work` loads it, so nothing is held while the requester waits. */
  inTurn<Value>(requester: Requester, work: (run: RunTask<All>) => Promise<Value>): Promise<Value> {
    const run = (name: string, args: unknown[], timeMs = this.options.timeMs): Promise<unknown> =>
      this.perform(name, args, timeMs, requester.signal);
    return this.turns.run(requester, () => work(run as RunTask<All>));
  }

  /** Ends each process once its task is done, so that it lets go of its files. */
  retire(): void {
    for (const process of this.processes) this.retiring.add(process);
    for (const process of this.idle.keys()) process.end();
  }

  close(): void {
    this.isClosed = true;
    for (const process of this.processes) process.end(stopping());
    for (const { reject } of this.wanting.splice(0)) reject(stopping());
  }

  private async perform(
    name: string,
    args: unknown[],
    timeMs: number,
    signal?: AbortSignal,
  ): Promise<unknown> {
    signal?.throwIfAborted();
    const process = await this.take();
    const endAfter = (ms: number, reason: () => unknown): NodeJS.Timeout =>
      setTimeout(() => process.end(reason()), Math.min(ms, LONGEST_MS));
    const timers = [endAfter(timeMs, tooSlow)];
    const abandon = (): void => {
      process.stop();
      timers.push(endAfter(this.options.stopMs ?? STOP_MS, () => signal!.reason));
    };
    signal?.addEventListener('abort', abandon);
    let outcome: Outcome | undefined;
    try {
      signal?.throwIfAborted();
      outcome = await process.run(name, args);
      if (outcome.type === 'failed' || !this.options.keepsLateResult) signal?.throwIfAborted();
      if (outcome.type === 'failed') throw this.revive(outcome.thrown);
      return outcome.result;
    } finally {
      timers.forEach(clearTimeout);
      signal?.removeEventListener('abort', abandon);
      if (outcome?.isBloated) process.end();
      this.offer(process);
    }
  }

  /** An idle one, or else the first to be free, since most tasks end sooner than a process starts. */
  private take(): Promise<TaskProcess> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) return reject(stopping());
      this.wanting.push({ resolve, reject });
      const idle = [...this.idle.keys()].filter(({ hasEnded }) => !hasEnded);
      const rested = idle.find((process) => process === this.latest) ?? idle[0];
      if (rested) this.offer(rested);
      else this.startIfWanted();
    });
  }

  private startIfWanted(): void {
    if (this.wanting.length > this.starting && this.processes.size < this.options.atOnce) this.start();
  }

  private start(): void {
    const process = new TaskProcess(this.options);
    this.processes.add(process);
    this.starting++;
    void process.ready
      .finally(() => this.starting--)
      .then(
        () => this.offer(process),
        // Or a script that cannot start would be started again for ever.
        (reason: unknown) => this.wanting.shift()?.reject(reason),
      )
      .then(() => process.ended)
      .then(() => {
        this.wake(process);
        this.processes.delete(process);
        this.startIfWanted();
      });
  }

  /** Gives a free process to the task that has waited longest, or lets it rest. */
  private offer(process: TaskProcess): void {
    this.wake(process);
    if (this.retiring.has(process)) process.end();
    if (process.hasEnded) return;
    const next = this.wanting.shift();
    if (next || !this.latest || this.latest.hasEnded) this.latest = process;
    if (next) return next.resolve(process);
    this.idle.set(process, setTimeout(() => process.end(), this.options.idleMs ?? IDLE_MS).unref());
  }

  private wake(process: TaskProcess): void {
    clearTimeout(this.idle.get(process));
    this.idle.delete(process);
  }

  private revive({ classNames, fields }: Thrown): Error {
    const classes = [DomainError, ...(this.options.errors ?? [])];
    const [known] = classNames.flatMap((className) => classes.filter(({ name }) => name === className));
    return Object.assign(Object.setPrototypeOf(new Error(), (known ?? Error).prototype) as Error, fields);
  }
}

const stopping = (): Error =>
  new DomainError('unavailable', 'The server is stopping. Try again in a moment.');
/** Not final, since a busy machine may be the cause. */
export const tooSlow = (): Error =>
  new DomainError('unavailable', 'This takes longer than the server allows for one request.');
