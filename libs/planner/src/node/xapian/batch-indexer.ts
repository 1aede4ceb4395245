import { diskOf } from '@postil/system';
import { ProcessCrash, SERVER, TaskPool } from '@postil/heavy-work';
import { OutputError } from '../../errors';
import type { Batch } from './libzim';
import type { IndexTasks } from './xapian-process';

/** On a full disk libzim aborts without a word of why, or tries its write again for ever. */
const FULL_DISK_BYTES = 64 << 10;
const LOOK_EVERY_MS = 500;

async function requireRoom(file: string): Promise<void> {
  if ((await diskOf(file)).freeBytes < FULL_DISK_BYTES)
    throw Object.assign(new Error('No room for the search index'), { code: 'ENOSPC' });
}

const causeOf = (error: Error): string =>
  error instanceof ProcessCrash
    ? (/^.*(?:Error|what\(\)): +(.+)$/m.exec(error.stderr)?.[1] ?? `it ended with ${error.how}`)
    : error.message;

/** libzim has a process to itself because it prints to standard output, and cannot be interrupted. */
export class BatchIndexer {
  private readonly pool = new TaskPool<IndexTasks>({
    script: new URL('./xapian-process.js', import.meta.url),
    atOnce: 1,
    timeMs: Infinity,
    stopMs: 0,
    nodeFlags: ['--expose-gc', '--max-semi-space-size=1'],
    // Each batch has new threads, and glibc would keep a heap for each.
    env: { MALLOC_ARENA_MAX: '1' },
  });

  async write(batch: Batch, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const stop = new AbortController();
    const abort = (reason: unknown): void => stop.abort(reason);
    const watching = setInterval(() => {
      if (signal?.aborted) abort(signal.reason);
      else requireRoom(batch.file).catch(abort);
    }, LOOK_EVERY_MS);
    try {
      await this.pool.run({ ...SERVER, signal: stop.signal }, 'write', [batch]);
    } catch (error) {
      stop.signal.throwIfAborted();
      await requireRoom(batch.file);
      throw new OutputError(`libzim could not write the search index: ${causeOf(error as Error)}.`);
    } finally {
      clearInterval(watching);
    }
  }

  close(): void {
    this.pool.close();
  }
}
