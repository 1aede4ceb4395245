import { fork } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { diskOf } from '@postil/system';
import { OutputError } from '../output-error';
import type { Batch } from './libzim';

/** On a full disk libzim aborts without a word of why, or tries its write again for ever. */
const FULL_DISK_BYTES = 64 << 10;
const LOOK_EVERY_MS = 500;

/** libzim has a process to itself because it prints to standard output, and cannot be interrupted. */
export class BatchIndexer {
  private readonly child = fork(fileURLToPath(new URL('./xapian-process.js', import.meta.url)), {
    execArgv: ['--expose-gc', '--max-semi-space-size=1'],
    // Each batch has new threads, and glibc would keep a heap for each.
    env: { ...process.env, MALLOC_ARENA_MAX: '1' },
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    serialization: 'advanced',
  });
  private readonly complaint = text(this.child.stderr!);
  private readonly ended = once(this.child, 'exit');

  async write(batch: Batch, signal?: AbortSignal): Promise<void> {
    const outcome = this.send(batch);
    for (;;) {
      const isWritten = await Promise.race([outcome, pause(LOOK_EVERY_MS, undefined, { ref: false })]);
      signal?.throwIfAborted();
      if (isWritten) return;
      if ((await diskOf(batch.file)).freeBytes < FULL_DISK_BYTES)
        throw Object.assign(new Error('No room for the search index'), { code: 'ENOSPC' });
      if (isWritten === false) throw await this.failure();
    }
  }

  async close(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.ended;
  }

  /** False if the process has ended instead. */
  private send(batch: Batch): Promise<boolean> {
    const { child } = this;
    return new Promise((resolve) => {
      const fail = (): void => resolve(false);
      child.once('exit', fail).once('message', () => {
        child.off('exit', fail);
        resolve(true);
      });
      child.send(batch, (error) => error && fail());
    });
  }

  private async failure(): Promise<OutputError> {
    await this.close();
    const cause =
      /^.*(?:Error|what\(\)): +(.+)$/m.exec(await this.complaint)?.[1] ??
      `it ended with ${this.child.signalCode ?? this.child.exitCode}`;
    return new OutputError(`libzim could not write the search index: ${cause}.`);
  }
}
