import { ProcessCrash, SERVER, TaskPool } from '@postil/heavy-work';
import { Channel } from '../channel';
import { ModelError } from '../manifest';
import type { EngineTasks, Pieces, Task } from './engine-host';

const explain = (error: Error): ModelError =>
  new ModelError(
    error instanceof ProcessCrash
      ? 'The engine stopped, perhaps for lack of memory.'
      : `The engine failed: ${error.message.split('\n')[0]!.replace(/\.$/, '')}.`,
  );

/** Runs native engines in a child process, one task at a time. Callers bound the time and the queue. */
export class EngineProcess {
  private readonly pool = new TaskPool<EngineTasks>({
    script: new URL('./engine-host.js', import.meta.url),
    atOnce: 1,
    timeMs: Infinity,
    // An engine cannot stop while it reads a long prompt.
    stopMs: 2000,
    // An unused model then gives its memory back.
    idleMs: 10 * 60_000,
    niceness: 10,
  });

  constructor(private readonly enginesFolder: string) {}

  async *run<Each extends Task>(task: Each, signal: AbortSignal): AsyncGenerator<Pieces[Each['do']]> {
    signal.throwIfAborted();
    const pieces = new Channel<Pieces[Each['do']]>();
    const unwanted = new AbortController();
    // The caller leaves at once, and does not wait for the engine to stop.
    const abort = (): void => pieces.end(signal.reason);
    signal.addEventListener('abort', abort);
    const emit = (piece: unknown): void => pieces.push(piece as Pieces[Each['do']]);
    this.pool.run({ ...SERVER, signal: unwanted.signal }, 'perform', [this.enginesFolder, task, emit]).then(
      () => pieces.end(),
      (error: Error) => pieces.end(explain(error)),
    );
    try {
      yield* pieces;
    } finally {
      signal.removeEventListener('abort', abort);
      unwanted.abort();
    }
  }

  close(): void {
    this.pool.close();
  }
}
