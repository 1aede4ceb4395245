import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { UnpackRequest } from '../reader/archive-cache';
import type { ThreadRequest } from './unpack-thread';

export interface ThreadOptions {
  /** The built `unpack-thread.ts`. */
  script: string | URL;
  maxThreads?: number;
  idleMs?: number;
  onError?(error: Error): void;
}

/** One main thread cannot keep more than this busy. */
const MAX_THREADS = 6;
const IDLE_MS = 20_000;
/** A thread takes as long to start as this many clusters to unpack, and holds 10 MB. */
const BUSY_PER_SECOND = 16;

interface Thread {
  worker: Worker;
  isOnline: boolean;
  answers: ((bytes?: Uint8Array) => void)[];
  idle: NodeJS.Timeout;
}

/**
 * Unpacks clusters on every core while there are many to unpack, and holds no memory otherwise. These are threads
 * and not a `TaskPool`: a task takes a millisecond, reads our open files, and is bounded by the decoder.
 */
export class UnpackThreads {
  private readonly threads = new Set<Thread>();
  private maxThreads: number;
  private second = { began: 0, requests: 0 };

  constructor(private readonly options: ThreadOptions) {
    this.maxThreads = options.maxThreads ?? Math.min(MAX_THREADS, availableParallelism());
  }

  get size(): number {
    return this.threads.size;
  }

  /** For `ArchiveCache`. */
  readonly unpack = ({
    source,
    offset,
    length,
    blob,
  }: UnpackRequest): Promise<Uint8Array | undefined> | undefined =>
    source.lend?.(offset, length, async (descriptor, position) => {
      const thread = this.choose();
      if (!thread) return undefined;
      thread.idle.refresh();
      thread.worker.ref();
      thread.worker.postMessage({ descriptor, position, length, blob } satisfies ThreadRequest);
      return new Promise((resolve) => thread.answers.push(resolve));
    });

  async close(): Promise<void> {
    this.maxThreads = 0;
    await Promise.all([...this.threads].map((thread) => this.end(thread)));
  }

  /** The one with least to do. It starts another for later, if none is free. */
  private choose(): Thread | undefined {
    const now = performance.now();
    if (now - this.second.began > 1000) this.second = { began: now, requests: 0 };
    const isBusy = ++this.second.requests >= BUSY_PER_SECOND;
    let best: Thread | undefined;
    let isStarting = false;
    for (const thread of this.threads) {
      if (!thread.isOnline) isStarting = true;
      else if (!best || thread.answers.length < best.answers.length) best = thread;
    }
    if (isBusy && !isStarting && best?.answers.length !== 0 && this.size < this.maxThreads) this.start();
    return best;
  }

  private start(): void {
    const { script, idleMs = IDLE_MS, onError } = this.options;
    const worker = new Worker(script, { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 2 } });
    const expire = (): unknown => (thread.answers.length > 0 ? thread.idle.refresh() : this.end(thread));
    const thread: Thread = { worker, isOnline: false, answers: [], idle: setTimeout(expire, idleMs).unref() };
    this.threads.add(thread);
    worker.on('online', () => (thread.isOnline = true));
    worker.on('message', (bytes?: Uint8Array) => {
      thread.answers.shift()?.(bytes);
      if (thread.answers.length === 0) worker.unref();
    });
    worker.on('error', (error) => {
      // Or a script that cannot start would be started again for ever.
      this.maxThreads--;
      this.threads.delete(thread);
      onError?.(error);
    });
    worker.on('exit', () => {
      clearTimeout(thread.idle);
      for (const answer of thread.answers.splice(0)) answer();
    });
    worker.unref();
  }

  private end(thread: Thread): Promise<unknown> {
    this.threads.delete(thread);
    return thread.worker.terminate();
  }
}
