import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Piscina } from 'piscina';
import type { Coverage } from './coverage';
import type { HandshakeAnswer } from './handshake';
import { joinAdditions } from './join-additions';
import { unpackLog, type PackedLog } from './packed-log';
import { tasks, type Tasks } from './tasks';

/** Decoding this much takes a few milliseconds. More goes to a thread. */
const INLINE_BYTES = 128 * 1024;
const SOCKET_TASK_MS = 30_000;
const COMPACTION_MS = 120_000;
/** Turns of the one compaction job that a process runs at a time. */
const COMPACTOR = '';

export const totalBytes = (updates: readonly Uint8Array[]): number =>
  updates.reduce((sum, update) => sum + update.length, 0);

/**
 * Keeps Yjs off the event loop. Whatever is large, and whatever builds a document from what users sent,
 * runs in a thread with bounded time and memory. Threads exist only while there is such work.
 */
@Injectable()
export class UpdateWorkers implements OnApplicationShutdown {
  private pool?: Piscina;
  private readonly lastTaskOf = new Map<string, Promise<unknown>>();

  /** Not a promise for a small update, which is the gateway's hot path. */
  inspect(userId: string, update: Uint8Array): Coverage | undefined | Promise<Coverage | undefined> {
    if (update.length <= INLINE_BYTES) return tasks.inspectUpdate(update);
    return this.inThread(userId, 'inspectUpdate', [update]);
  }

  async answerHandshake(
    userId: string,
    log: Uint8Array[],
    clocks: Map<number, number>,
  ): Promise<HandshakeAnswer> {
    if (totalBytes(log) <= INLINE_BYTES) return tasks.answerHandshake(log, clocks);
    return this.inThread(userId, 'answerHandshake', [log, clocks]);
  }

  async logCoverage(userId: string, log: Uint8Array[]): Promise<Coverage> {
    return totalBytes(log) <= INLINE_BYTES
      ? tasks.logCoverage(log)
      : this.inThread(userId, 'logCoverage', [log]);
  }

  split(userId: string, update: Uint8Array): Promise<Uint8Array[]> {
    return this.inThread(userId, 'splitUpdate', [update]);
  }

  replicaCoverage(userId: string, log: Uint8Array[]): Promise<Coverage> {
    return this.inThread(userId, 'replicaCoverage', [log]);
  }

  async compact(log: PackedLog): Promise<Uint8Array> {
    const joined = log.bytes.length <= INLINE_BYTES ? joinAdditions(unpackLog(log)) : undefined;
    return joined ?? this.inThread(COMPACTOR, 'compactLog', [log], COMPACTION_MS);
  }

  async onApplicationShutdown(): Promise<void> {
    await this.pool?.destroy();
  }

  /** Each user's tasks take turns, so that one user never holds more than one thread. */
  private inThread<Name extends keyof Tasks>(
    userId: string,
    name: Name,
    args: Parameters<Tasks[Name]>,
    timeoutMs: number = SOCKET_TASK_MS,
  ): Promise<ReturnType<Tasks[Name]>> {
    const pool = (this.pool ??= new Piscina({
      filename: new URL('./update-thread.js', import.meta.url).href,
      minThreads: 0,
      maxThreads: 3,
      idleTimeout: 5_000,
      resourceLimits: { maxOldGenerationSizeMb: 2048 },
    }));
    const run = (): Promise<ReturnType<Tasks[Name]>> =>
      pool.run({ name, args }, { signal: AbortSignal.timeout(timeoutMs) });
    const result = (this.lastTaskOf.get(userId) ?? Promise.resolve()).then(run, run);
    const forget = (): void =>
      void (this.lastTaskOf.get(userId) === result && this.lastTaskOf.delete(userId));
    this.lastTaskOf.set(userId, result);
    result.then(forget, forget);
    return result;
  }
}
