import { Injectable } from '@nestjs/common';
import { type InferenceStatus, MODEL_SERVER } from '@postil/api-schema';
import { shortfallOf } from '@postil/models';
import { hasAddOn, type InstalledModel, ModelStore, remoteEngine } from '@postil/models/node';
import type { Engine, RetrieveOptions } from '@postil/retrieval';
import { DomainError, Settings } from '@postil/server/platform';
import { InferenceQueue } from './inference-queue';
import { RemoteSettings } from './remote-settings';

/** The engines of the local route. The cloud is not known here, so nothing can fall back to it. */
@Injectable()
export class EngineChoice {
  constructor(
    private readonly store: ModelStore,
    private readonly remote: RemoteSettings,
    private readonly queue: InferenceQueue,
    private readonly settings: Settings,
  ) {}

  async offered(): Promise<InferenceStatus['models']> {
    const [{ server }, installed] = await Promise.all([this.remote.describe(), this.runnable('chat')]);
    const machine = installed.length > 0 ? await this.store.machine() : undefined;
    return [
      ...(server ? [{ id: MODEL_SERVER, title: server.model }] : []),
      ...installed.map((model) => ({
        id: model.id,
        title: model.title,
        shortfall: shortfallOf(model, machine!, true),
      })),
    ];
  }

  /** In the order to try them. */
  async engines(userId: string, choice = 'auto'): Promise<Engine[]> {
    if (choice === 'quotations') return [];
    const [server, installed] = await Promise.all([this.remote.server(), this.runnable('chat')]);
    const named = server ? [remoteEngine('openai-compatible', server, this.settings.answerLimitMs)] : [];
    if (choice === 'auto') return [...named, ...(installed.length > 0 ? [this.queue.engine(userId)] : [])];
    if (choice === MODEL_SERVER && server) return named;
    if (installed.some(({ id }) => id === choice)) return [this.queue.engine(userId, choice)];
    throw new DomainError('not-found', `This server has no model named "${choice}".`);
  }

  async embedder(signal: AbortSignal): Promise<RetrieveOptions['embed']> {
    if ((await this.runnable('embedding')).length === 0) return undefined;
    return (question, passages) => this.queue.embed({ question, passages }, signal);
  }

  private async runnable(kind: InstalledModel['kind']): Promise<InstalledModel[]> {
    return hasAddOn(this.store.enginesFolder, 'llama') ? this.store.list(kind) : [];
  }
}
