import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { SERVER, TaskPool } from '@postil/heavy-work';
import type { RestoreTask, Restoration } from '../commons/restore-revision';
import type { Review, ReviewTask } from '../commons/review';
import type { Purge } from '../removal/purge-notes';
import type { Coverage } from './coverage';
import type { HandshakeAnswer } from './handshake';
import type { PackedLog } from './packed-log';
import { tasks, type Tasks } from './tasks';

/** Decoding this much takes a few milliseconds. More goes to a task process. */
export const INLINE_BYTES = 128 * 1024;
const SOCKET_TASK_MS = 30_000;
const COMPACTION_MS = 120_000;

export const totalBytes = (updates: readonly Uint8Array[]): number =>
  updates.reduce((sum, update) => sum + update.length, 0);

/**
 * Keeps Yjs off the event loop. Whatever is large, and whatever builds a document from what users sent,
 * is a task with bounded time and memory.
 */
@Injectable()
export class UpdateWorkers implements OnApplicationShutdown {
  private readonly pool = new TaskPool<Tasks>({
    script: new URL('./update-process.js', import.meta.url),
    atOnce: 3,
    atOnceEach: 1,
    // A socket has one task at a time, so the limits on sockets bound the queue.
    waiting: Infinity,
    waitingEach: Infinity,
    timeMs: SOCKET_TASK_MS,
    memoryMb: 2048,
  });

  /** Not a promise for a small update, which is the gateway's hot path. */
  inspect(userId: string, update: Uint8Array): Coverage | undefined | Promise<Coverage | undefined> {
    if (update.length <= INLINE_BYTES) return tasks.inspectUpdate(update);
    return this.inProcess(userId, 'inspectUpdate', [update]);
  }

  async answerHandshake(
    userId: string,
    log: Uint8Array[],
    clocks: Map<number, number>,
  ): Promise<HandshakeAnswer> {
    if (totalBytes(log) <= INLINE_BYTES) return tasks.answerHandshake(log, clocks);
    return this.inProcess(userId, 'answerHandshake', [log, clocks]);
  }

  async logCoverage(userId: string, log: Uint8Array[]): Promise<Coverage> {
    return totalBytes(log) <= INLINE_BYTES
      ? tasks.logCoverage(log)
      : this.inProcess(userId, 'logCoverage', [log]);
  }

  split(userId: string, update: Uint8Array): Promise<Uint8Array[]> {
    return this.inProcess(userId, 'splitUpdate', [update]);
  }

  replicaCoverage(userId: string, log: Uint8Array[]): Promise<Coverage> {
    return this.inProcess(userId, 'replicaCoverage', [log]);
  }

  compact(log: PackedLog): Promise<Uint8Array> {
    return this.inProcess(SERVER.id, 'compactLog', [log], COMPACTION_MS);
  }

  /** `load` waits for the turn too, since it reads the whole commons. */
  reviewCommons(userId: string, load: () => Promise<ReviewTask>): Promise<Review> {
    return this.pool.inTurn({ id: userId }, async (run) =>
      run('reviewCommons', [await load()], COMPACTION_MS),
    );
  }

  purgeNotes(load: () => Promise<Uint8Array[]>, ids: string[]): Promise<Purge> {
    return this.pool.inTurn(SERVER, async (run) => run('purgeNotes', [await load(), ids], COMPACTION_MS));
  }

  withoutNotes(userId: string, log: Uint8Array[], update: Uint8Array, ids: string[]): Promise<Uint8Array> {
    return this.inProcess(userId, 'withoutNotes', [log, update, ids]);
  }

  restoreRevision(userId: string, task: RestoreTask): Promise<Restoration | undefined> {
    return this.inProcess(userId, 'restoreRevision', [task]);
  }

  onApplicationShutdown(): void {
    this.pool.close();
  }

  /** It has no signal: what a client sent before it left is still saved. */
  private inProcess<Name extends keyof Tasks>(
    userId: string,
    name: Name,
    args: Parameters<Tasks[Name]>,
    timeMs?: number,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    return this.pool.run({ id: userId }, name, args, timeMs);
  }
}
