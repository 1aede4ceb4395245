import { type ChildProcess, fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Channel } from '../channel';
import { ModelError } from '../manifest';
import type { FromHost, Pieces, Task, ToHost } from './engine-messages';

/** The build puts the host beside the chunk that holds this file. */
const HOST = fileURLToPath(new URL('engine-host.js', import.meta.url));
/** A task that will not stop, as while it reads a long prompt, is killed after this long. */
const STOP_MS = 2000;
/** An unused model gives its memory back after this long. */
const IDLE_MS = 10 * 60_000;

/** Runs native engines in a child process, one task at a time. */
export class EngineProcess {
  private child?: ChildProcess;
  private turn = Promise.resolve();
  private idle?: NodeJS.Timeout;

  constructor(private readonly enginesFolder: string) {}

  async *run<Each extends Task>(task: Each, signal: AbortSignal): AsyncGenerator<Pieces[Each['do']]> {
    const pieces = new Channel<Pieces[Each['do']]>();
    const unwanted = new AbortController();
    const abort = (): void => pieces.end(signal.reason);
    signal.throwIfAborted();
    signal.addEventListener('abort', abort);
    this.turn = this.turn.then(() => this.perform(task, pieces as Channel<unknown>, unwanted.signal));
    try {
      yield* pieces;
    } finally {
      signal.removeEventListener('abort', abort);
      unwanted.abort();
    }
  }

  close(): void {
    clearTimeout(this.idle);
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }

  /** Resolves once the child is free again, which may be after the caller has left. */
  private perform(task: Task, pieces: Channel<unknown>, unwanted: AbortSignal): Promise<void> {
    if (unwanted.aborted) return Promise.resolve();
    clearTimeout(this.idle);
    const child = (this.child ??= this.start());
    const send = (message: ToHost): void => void child.send(message, () => {});
    return new Promise((resolve) => {
      let killer: NodeJS.Timeout | undefined;
      const stop = (): void => {
        send({ do: 'stop' });
        killer = setTimeout(() => child.kill('SIGKILL'), STOP_MS);
      };
      const finish = (error?: string): void => {
        clearTimeout(killer);
        unwanted.removeEventListener('abort', stop);
        child.off('message', hear).off('exit', died).off('error', died);
        this.idle = setTimeout(() => this.close(), IDLE_MS).unref();
        pieces.end(error && new ModelError(error));
        resolve();
      };
      const died = (): void => finish('The engine stopped, perhaps for lack of memory.');
      const hear = (message: FromHost): void => {
        if ('piece' in message) pieces.push(message.piece);
        else
          finish(message.error && `The engine failed: ${message.error.split('\n')[0]!.replace(/\.$/, '')}.`);
      };
      child.on('message', hear).once('exit', died).once('error', died);
      unwanted.addEventListener('abort', stop);
      send(task);
    });
  }

  private start(): ChildProcess {
    const child = fork(HOST, [this.enginesFolder], {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    const forget = (): void => {
      if (this.child === child) this.child = undefined;
    };
    return child.on('exit', forget).on('error', forget);
  }
}
