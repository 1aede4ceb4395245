import { type ChildProcess, fork } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Tasks } from './tasks';

export interface ProcessOptions {
  count?: number;
  /** Gives way to everything else on the machine. */
  background?: boolean;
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

/**
 * Runs the tasks of tasks.ts in child processes, which start when needed and end when idle. Threads would not
 * do: libzim prints to standard output, cannot be interrupted, and may crash on a damaged index.
 */
export class SearchProcesses {
  private readonly turns: LimitFunction;
  private readonly running = new Set<ChildProcess>();
  private readonly idle = new Map<ChildProcess, NodeJS.Timeout>();
  private closed = false;

  constructor(private readonly options: ProcessOptions = {}) {
    this.turns = pLimit(options.count ?? 2);
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    args: Parameters<Tasks[Name]>,
    maxMs = TASK_MS,
  ): Promise<Result<Name>> {
    const answer = await this.turns(async () => {
      if (this.closed) throw new Error('Search has shut down');
      const child = this.take();
      const { result, error } = await ask(child, { name, args }, Math.min(maxMs, LONGEST_MS));
      this.rest(child);
      if (error !== undefined) throw new Error(error);
      return result;
    });
    return answer as Result<Name>;
  }

  close(): void {
    this.closed = true;
    for (const child of this.running) child.kill('SIGKILL');
  }

  /** The one that worked last, whose caches are warmest. */
  private take(): ChildProcess {
    const rested = [...this.idle.keys()].at(-1);
    if (!rested) return this.start();
    this.wake(rested);
    return rested;
  }

  private start(): ChildProcess {
    const script = this.options.script ?? new URL('./search-process.js', import.meta.url);
    const child = fork(script, {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
    });
    const forget = (): void => {
      this.wake(child);
      this.running.delete(child);
    };
    this.running.add(child.on('exit', forget).on('error', forget));
    // Only root may raise a priority, and the server may have been started below this one.
    if (this.options.background && child.pid)
      setPriority(child.pid, Math.max(getPriority(), BACKGROUND_PRIORITY));
    // While a task runs, its timer keeps this process alive.
    child.unref();
    child.channel?.unref();
    return child;
  }

  private rest(child: ChildProcess): void {
    const end = (): void => {
      this.wake(child);
      child.kill('SIGKILL');
    };
    this.idle.set(child, setTimeout(end, IDLE_MS).unref());
  }

  private wake(child: ChildProcess): void {
    clearTimeout(this.idle.get(child));
    this.idle.delete(child);
  }
}

/** Rejects, with the process ended, if no answer comes. */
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
      child.kill('SIGKILL');
      reject(new Error(reason));
    };
    const ended = (): void => fail('The search process ended without an answer');
    const timer = setTimeout(() => fail('The search took too long'), maxMs);
    child.on('message', answered).on('exit', ended).on('error', ended).send(task);
  });
}
