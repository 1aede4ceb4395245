import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { ModelError } from '@postil/models';
import { LocalModels, ModelStore } from '@postil/models/node';
import { Bus, Log, Queues, Settings, withDeadline } from '@postil/server/platform';
import {
  CALL_MS,
  type Embed,
  EMBEDDING_QUEUE,
  type Generate,
  GENERATION_QUEUE,
  linesOf,
  type Ticket,
} from './inference-jobs';

const HANDOVER_MS = 8 * CALL_MS;
const HEARTBEAT_MS = 5000;

/** Answers one question at a time with the installed models, which is as fast as a processor gets through them. */
@Injectable()
export class InferenceWorker implements OnModuleInit, OnModuleDestroy {
  private readonly models: LocalModels;
  private readonly closing = new AbortController();

  constructor(
    store: ModelStore,
    private readonly queues: Queues,
    private readonly bus: Bus,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.models = new LocalModels(store);
  }

  onModuleInit(): void {
    const { models, settings } = this;
    this.serve<Generate>(GENERATION_QUEUE, ({ model, ...task }, signal) =>
      models.generate({ ...task, signal }, settings.answerLimitMs, model),
    );
    this.serve<Embed>(EMBEDDING_QUEUE, async function* ({ question, passages }, signal) {
      for (const vector of (await models.embed(question, passages, signal)) ?? []) yield [...vector];
    });
  }

  onModuleDestroy(): void {
    this.closing.abort();
    this.models.close();
  }

  private serve<Task>(
    queue: string,
    perform: (task: Task, signal: AbortSignal) => AsyncIterable<unknown>,
  ): void {
    const answer = async (ticket: Ticket): Promise<void> => {
      const { toWorker, fromWorker } = linesOf<Task, unknown>(this.bus, ticket);
      const unwanted = new AbortController();
      const stop = (): void => unwanted.abort();
      let hand: (task?: Task) => void;
      const handed = new Promise<Task | undefined>((resolve) => (hand = resolve));
      const unsubscribe = toWorker.listen((message) => {
        if ('cancel' in message) stop();
        hand('task' in message ? message.task : undefined);
      });
      this.closing.signal.addEventListener('abort', stop);
      let calling = setInterval(() => fromWorker.say({ ready: true }), CALL_MS);
      let said = 0;
      try {
        fromWorker.say({ ready: true });
        const task = await withDeadline(handed, HANDOVER_MS).catch(() => undefined);
        if (!task) return;
        clearInterval(calling);
        calling = setInterval(() => fromWorker.say({ ready: true }), HEARTBEAT_MS);
        for await (const piece of perform(task, unwanted.signal)) {
          said++;
          fromWorker.say({ piece });
        }
        fromWorker.say({ ended: said });
      } catch (err) {
        if (!unwanted.signal.aborted) this.log.warn({ err }, 'A model did not answer');
        fromWorker.say({
          ended: said,
          error: err instanceof ModelError ? err.message : 'The model could not answer.',
        });
      } finally {
        clearInterval(calling);
        unsubscribe();
        this.closing.signal.removeEventListener('abort', stop);
      }
    };
    this.queues.listen<Ticket>(queue, (ticket) => this.queues.counted(queue, () => answer(ticket)));
  }
}
