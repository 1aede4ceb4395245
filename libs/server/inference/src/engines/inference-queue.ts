import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Channel, ModelError } from '@postil/models';
import type { Engine } from '@postil/retrieval';
import { Bus, Queues, Settings } from '@postil/server/platform';
import { LRUCache } from 'lru-cache';
import {
  type Embed,
  EMBEDDING_QUEUE,
  type Generate,
  GENERATION_QUEUE,
  linesOf,
  type Ticket,
} from './inference-jobs';

/** Each question within this long of a user's last puts them one place behind those who have asked less. */
const FAIRNESS_MS = 120_000;
const MAX_PRIORITY = 1000;
const SILENCE_MS = 20_000;
/** Past this, BM25 alone is better than a wait. */
const EMBEDDING_MS = 8000;

/** Hands work to the inference workers, wherever they run, and streams back what they say. */
@Injectable()
export class InferenceQueue {
  private readonly recentQuestions = new LRUCache<string, number>({ max: 10_000, ttl: FAIRNESS_MS });

  constructor(
    private readonly queues: Queues,
    private readonly bus: Bus,
    private readonly settings: Settings,
  ) {}

  engine(userId: string, model?: string): Engine {
    return {
      engine: 'llama.cpp',
      location: 'server',
      generate: ({ messages, maxTokens, signal }) => {
        const priority = Math.min(MAX_PRIORITY, (this.recentQuestions.get(userId) ?? 0) + 1);
        this.recentQuestions.set(userId, priority);
        const task: Generate = { messages, maxTokens, model };
        return this.run(GENERATION_QUEUE, task, priority, signal);
      },
    };
  }

  /** Undefined if no worker gives them in time. */
  async embed(task: Embed, signal: AbortSignal): Promise<number[][] | undefined> {
    const vectors: number[][] = [];
    const late = AbortSignal.timeout(EMBEDDING_MS);
    try {
      for await (const vector of this.run<number[]>(
        EMBEDDING_QUEUE,
        task,
        1,
        AbortSignal.any([signal, late]),
      ))
        vectors.push(vector);
    } catch {
      return undefined;
    }
    return late.aborted || vectors.length === 0 ? undefined : vectors;
  }

  private async *run<Piece>(
    queue: string,
    task: object,
    priority: number,
    signal: AbortSignal,
  ): AsyncGenerator<Piece> {
    signal.throwIfAborted();
    const ticket: Ticket = { channel: randomUUID() };
    const { toWorker, fromWorker } = linesOf<object, Piece>(this.bus, ticket);
    const pieces = new Channel<Piece>();
    const failAfter = (ms: number, reason: string): NodeJS.Timeout =>
      setTimeout(() => pieces.end(new ModelError(reason)), ms);
    let timer = failAfter(2 * this.settings.answerLimitMs, 'The model is busy with other questions.');
    let [heard, isTaken] = [0, false];
    const unsubscribe = fromWorker.listen((message) => {
      clearTimeout(timer);
      timer = failAfter(SILENCE_MS, 'The worker that was answering has stopped.');
      isTaken = true;
      if ('ready' in message) toWorker.say({ task });
      else if ('piece' in message) {
        heard++;
        pieces.push(message.piece);
      } else {
        const error =
          message.error ?? (message.ended === heard ? undefined : 'Part of the answer was lost on its way.');
        pieces.end(error && new ModelError(error));
      }
    });
    const abort = (): void => pieces.end(signal.reason);
    signal.addEventListener('abort', abort);
    const adding = this.queues.add(queue, ticket, { priority });
    adding.catch((error: unknown) => pieces.end(error));
    try {
      yield* pieces;
    } finally {
      signal.removeEventListener('abort', abort);
      unsubscribe();
      clearTimeout(timer);
      toWorker.say({ cancel: true });
      if (!isTaken) adding.then((job) => job.remove()).catch(() => {});
    }
  }
}
