import { type ChildProcess, fork } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Tasks } from './tasks';

export interface ProcessOptions {
  count?: number;
  /** Gives way to everything else on the machine. */
  background?: boolean;
  /** The process that worked last stays however long it is idle, so that no search waits for a start. */
  keepsOne?: boolean;
  /** The built search-process.js, for a caller that is not itself part of the build. */
  script?: string | URL;
}

type Result<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

const IDLE_MS = 120_000;
const TASK_MS = 30_000;
/** A timer cannot wait longer. */
const LONGEST_MS = 2 ** 31 - 1;
/** A tenth of a fair share. At the lowest priority, a busy server's index made no headway at all. */
const BACKGROUND_PRIORITY = 10;
const ENDED = 'The search process ended without an answer';

/**
 * Runs the tasks of tasks.ts in child processes, which start when needed and end when idle. Threads would not
 * do: libzim prints to standard output, cannot be interrupted, and may crash on a damaged index.
 */
export class SearchProcesses {
  private readonly count: number;
  private readonly turns: LimitFunction;
  private readonly running = new Set<ChildProcess>();
  private readonly idle = new Map<ChildProcess, NodeJS.Timeout>();
  private readonly retiring = new WeakSet<ChildProcess>();
  private readonly waiting: ((child: ChildProcess | Error) => void)[] = [];
  /** The one that worked last, whose caches are warmest. */
  private latest?: ChildProcess;
  private closed = false;

  constructor(private readonly options: ProcessOptions = {}) {
    this.count = options.count ?? 2;
    this.turns = pLimit(this.count);
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    args: Parameters<Tasks[Name]>,
    maxMs = TASK_MS,
  ): Promise<Result<Name>> {
    const answer = await this.turns(async () => {
      if (this.closed) throw new Error('Search has shut down');
      const child = await this.take();
      const { result, error } = await ask(child, { name, args }, Math.min(maxMs, LONGEST_MS)).catch(
        (failure: unknown) => {
          this.end(child);
          throw failure;
        },
      );
      this.offer((this.latest = child));
      if (error !== undefined) throw new Error(error);
      return result;
    });
    return answer as Result<Name>;
  }

  /** Ends each process once its task is done. Only that makes libzim let go of a deleted file's room on the disk. */
  retire(): void {
    for (const child of this.running) this.retiring.add(child);
    for (const child of this.idle.keys()) this.end(child);
  }

  close(): void {
    this.closed = true;
    for (const child of this.running) this.end(child);
    for (const give of this.waiting.splice(0)) give(new Error('Search has shut down'));
  }

  /** An idle one, or else the first to be free, since most tasks end sooner than a process starts. */
  private take(): Promise<ChildProcess> {
    return new Promise((resolve, reject) => {
      this.waiting.push((child) => (child instanceof Error ? reject(child) : resolve(child)));
      const idle = [...this.idle.keys()];
      const rested = idle.find((child) => child === this.latest) ?? idle[0];
      if (rested) this.offer(rested);
      else if (this.running.size < this.count) this.start();
    });
  }

  private start(): void {
    const script = this.options.script ?? new URL('./search-process.js', import.meta.url);
    const child = fork(script, {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
    });
    let isStarting = true;
    const lost = (): void => {
      clearTimeout(timer);
      // Or a program that cannot start would be started again for ever.
      if (isStarting && this.running.has(child)) this.waiting.shift()?.(new Error(ENDED));
      this.end(child);
    };
    const timer = setTimeout(lost, TASK_MS);
    this.running.add(child.on('exit', lost).on('error', lost));
    child.once('message', () => {
      clearTimeout(timer);
      isStarting = false;
      if (this.running.has(child)) this.offer(child);
    });
    // Only root may raise a priority, and the server may have been started below this one.
    if (this.options.background && child.pid)
      setPriority(child.pid, Math.max(getPriority(), BACKGROUND_PRIORITY));
    // While it starts or has a task, a timer keeps this process alive.
    child.unref();
    child.channel?.unref();
  }

  /** Gives a free process to the task that has waited longest, or lets it rest. */
  private offer(child: ChildProcess): void {
    this.wake(child);
    if (this.retiring.has(child)) return this.end(child);
    const give = this.waiting.shift();
    if (give) return give(child);
    const expire = (): void => {
      if (!this.options.keepsOne || child !== this.latest) this.end(child);
    };
    this.idle.set(child, setTimeout(expire, IDLE_MS).unref());
  }

  private wake(child: ChildProcess): void {
    clearTimeout(this.idle.get(child));
    this.idle.delete(child);
  }

  private end(child: ChildProcess): void {
    if (!this.running.delete(child)) return;
    this.wake(child);
    child.kill('SIGKILL');
    if (this.waiting.length > 0 && !this.closed) this.start();
  }
}

/** Rejects if no answer comes. */
function ask(
  child: ChildProcess,
  task: object,
  maxMs: number,
): Promise<{ result?: unknown; error?: string }> {
  return new Promise((resolve, reject) => {
    const finish = (): void => {
      clearTimeout(timer);
      child.off('message', answered).off('exit', ended).off('error', ended);
    };
    const answered = (answer: object): void => {
      finish();
      resolve(answer);
    };
    const fail = (reason: string): void => {
      finish();
      reject(new Error(reason));
    };
    const ended = (): void => fail(ENDED);
    const timer = setTimeout(() => fail('The search took too long'), maxMs);
    child.on('message', answered).on('exit', ended).on('error', ended).send(task);
  });
}
