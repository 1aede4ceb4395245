import { type ChildProcess, fork } from 'node:child_process';
import type { Socket } from 'node:net';
import { getPriority, setPriority } from 'node:os';
import { DomainError } from './domain-error';
import { type FromTask, OUT_OF_MEMORY, type ToTask } from './messages';

export interface ProcessOptions {
  /** The built script, which calls `serveTasks`. */
  script: string | URL;
  /** For the whole process. Node itself takes about 60. */
  memoryMb: number;
  /** Gives way to everything else on the machine. */
  background?: boolean;
}

export type Outcome = Extract<FromTask, { type: 'done' | 'failed' }>;
type Callback = (...args: unknown[]) => unknown;

const START_MS = 60_000;
/** Of the memory, so that V8 collects its garbage before the process is ended for it. */
const HEAP_SHARE = 0.75;
/** A tenth of a fair share. At the lowest priority, a busy server's index made no headway at all. */
const BACKGROUND_PRIORITY = 10;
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

  constructor({ script, memoryMb, background }: ProcessOptions) {
    this.ended = new Promise((resolve) => (this.onEnd = resolve));
    const child = (this.child = fork(script, [String(memoryMb * 2 ** 20)], {
      execArgv: [`--max-old-space-size=${Math.round(memoryMb * HEAP_SHARE)}`],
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
    if (background && child.pid) setPriority(child.pid, Math.max(getPriority(), BACKGROUND_PRIORITY));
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
      const callbacks = args.flatMap((arg, at) => (typeof arg === 'function' ? at : []));
      const sent = args.map((arg) => (typeof arg === 'function' ? undefined : arg));
      this.send({ type: 'run', name, args: sent, callbacks });
    }).finally(() => (this.task = undefined));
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
      : new Error(`A task process ended without an answer (${how})`, { cause: this.stderr });
  }
}
