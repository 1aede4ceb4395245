import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { getPriority, setPriority } from 'node:os';
import { DomainError } from './domain-error';
import { type FromTask, OUT_OF_MEMORY, type ToTask } from './messages';

export interface ProcessOptions {
  /** The built script, which calls `serveTasks`. */
  script: string | URL;
  /** For the whole process, of which Node itself takes about 60. With none, only Node's own limit on the heap holds. */
  memoryMb?: number;
  /**
   * How far it gives way to everything else on a busy machine. At 7 it gets a fifth of a fair share, and at 10 a tenth.
   * At 19 it makes no headway at all.
   */
  niceness?: number;
  nodeFlags?: string[];
  /** Added to our own. */
  env?: Record<string, string>;
}

/** A task's process died by itself, or was killed from outside. */
export class ProcessCrash extends Error {
  constructor(
    /** The signal, or else the exit code. */
    readonly how: string | number | null,
    readonly stderr: string,
  ) {
    super(`A task process ended without an answer (${how})`);
  }
}

export type Outcome = Extract<FromTask, { type: 'done' | 'failed' }>;
type Callback = (...args: unknown[]) => unknown;

const START_MS = 60_000;
/** Of the memory, so that V8 collects its garbage before the process is ended for it. */
const HEAP_SHARE = 0.75;
const KEPT_STDERR = 16_384;

/** A child process. A thread would not do: V8 can abort the whole process when one thread runs out of memory. */
export class TaskProcess {
  /** Settles once the process can take a task. */
  readonly ready: Promise<void>;
  /** Resolves with the reason. */
  readonly ended: Promise<unknown>;
  hasEnded = false;
  private readonly child: ChildProcess;
  private onEnd!: (reason: unknown) => void;
  private task?: { args: unknown[]; resolve(outcome: Outcome): void; reject(reason: unknown): void };
  private stderr = '';

  constructor({ script, memoryMb = Infinity, niceness, nodeFlags = [], env }: ProcessOptions) {
    this.ended = new Promise((resolve) => (this.onEnd = resolve));
    const heap = memoryMb < Infinity ? [`--max-old-space-size=${Math.round(memoryMb * HEAP_SHARE)}`] : [];
    const child = (this.child = fork(script, [String(memoryMb * 2 ** 20)], {
      execArgv: [...heap, ...nodeFlags],
      env: { ...process.env, ...env },
      // libzim prints to standard output.
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
    }));
    child.on('error', (error) => this.end(error));
    child.on('close', (code, signal) => this.end(this.whyEnded(signal ?? code)));
    child.on('message', (message: FromTask) => this.receive(message));
    child.stderr?.on('data', (text: Buffer) => (this.stderr = `${this.stderr}${text}`.slice(-KEPT_STDERR)));

    const timer = setTimeout(() => this.end(new Error('A task process did not start in time')), START_MS);
    this.ready = new Promise<void>((resolve, reject) => {
      child.once('message', () => resolve());
      void this.ended.then(reject);
    }).finally(() => clearTimeout(timer));

    // Only root may raise a priority, and the server may have been started below this one.
    if (niceness && child.pid) setPriority(child.pid, Math.max(getPriority(), niceness));
    // While it starts or has a task, a timer keeps our own process alive.
    child.unref();
    child.channel?.unref();
    (child.stderr as Socket | null)?.unref();
  }

  /** Rejects only if the process ends first. */
  run(name: string, args: unknown[]): Promise<Outcome> {
    return new Promise<Outcome>((resolve, reject) => {
      if (this.hasEnded) return void this.ended.then(reject);
      this.task = { args, resolve, reject };
      this.stderr = '';
      const callbacks = args.flatMap((arg, at) => (typeof arg === 'function' ? at : []));
      const sent = args.map((arg) => (typeof arg === 'function' ? undefined : arg));
      this.send({ type: 'run', name, args: sent, callbacks });
    }).finally(() => (this.task = undefined));
  }

  /** Only asks. A task that does not heed `stopSignal` goes on. */
  stop(): void {
    this.send({ type: 'stop' });
  }

  end(reason?: unknown): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.child.kill('SIGKILL');
    this.task?.reject(reason);
    this.onEnd(reason);
  }

  private receive(message: FromTask): void {
    if (message.type === 'call') void this.callBack(message);
    else if (message.type !== 'ready') this.task?.resolve(message);
  }

  private async callBack({ call, callback, args }: FromTask & { type: 'call' }): Promise<void> {
    const { task } = this;
    if (!task) return;
    try {
      this.send({ type: 'called', call, result: await (task.args[callback] as Callback)(...args) });
    } catch (error) {
      if (this.task === task) this.end(error);
    }
  }

  /** A failure to send means that the process has ended, and its end tells why. */
  private send(message: ToTask): void {
    this.child.send(message, () => {});
  }

  private whyEnded(how: string | number | null): Error {
    return this.stderr.includes(OUT_OF_MEMORY)
      ? new DomainError('too-large', 'This needs more memory than the server allows for one request.')
      : new ProcessCrash(how, this.stderr);
  }
}
