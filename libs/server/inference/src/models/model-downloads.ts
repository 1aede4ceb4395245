import { randomUUID } from 'node:crypto';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { ModelState } from '@postil/api-schema';
import { KNOWN_MODELS, ModelError } from '@postil/models';
import { ModelStore } from '@postil/models/node';
import { discardPartial, DownloadError } from '@postil/server/downloads';
import { Database, DomainError, Log, Queues } from '@postil/server/platform';
import { installModel } from './install-model';

const QUEUE = 'model-downloads';
const REPORT_MS = 1000;

interface Attempt {
  id: string;
  attempt: string;
}

/** The admin's requests for models. The row is the truth: deleting it cancels the job. */
@Injectable()
export class ModelDownloads {
  constructor(
    private readonly database: Database,
    private readonly queues: Queues,
    private readonly store: ModelStore,
  ) {}

  async start(id: string, mirror: string | null = null): Promise<void> {
    if (!mirror && !KNOWN_MODELS.some((known) => known.id === id))
      throw new DomainError('not-found', `No model named "${id}" is known. Name a mirror that has it.`);
    const data = { attempt: randomUUID(), mirror, error: null };
    await this.database.prisma.modelDownload.upsert({ where: { id }, create: { id, ...data }, update: data });
    await this.queues.add<Attempt>(QUEUE, { id, attempt: data.attempt }, { jobId: data.attempt });
  }

  async remove(id: string): Promise<void> {
    const { count } = await this.database.prisma.modelDownload.deleteMany({ where: { id } });
    if (await this.store.find(id)) await this.store.remove(id);
    else if (count === 0) throw new DomainError('not-found', `No model named "${id}" is installed.`);
    for (const kind of ['chat', 'speech'] as const) await discardPartial(await this.store.placeFor(id, kind));
  }

  async withProgress(models: ModelState[]): Promise<ModelState[]> {
    const states = new Map(models.map((model) => [model.id, model]));
    for (const { id, doneBytes, totalBytes, error } of await this.database.prisma.modelDownload.findMany()) {
      const unknown = {
        id,
        title: id,
        kind: 'chat',
        quantisation: '',
        sizeBytes: 0,
        recommended: false,
      } as const;
      const model = states.get(id) ?? unknown;
      const progress = { sizeBytes: totalBytes || model.sizeBytes, doneBytes, error: error ?? undefined };
      states.set(id, { ...model, ...progress, state: error ? 'failed' : 'downloading' });
    }
    return [...states.values()];
  }
}

@Injectable()
export class ModelDownloadWorker implements OnModuleInit, OnModuleDestroy {
  private running?: AbortController;
  private isClosing = false;

  constructor(
    private readonly database: Database,
    private readonly queues: Queues,
    private readonly store: ModelStore,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    this.queues.work<Attempt>(QUEUE, ({ data }) => this.download(data));
    // A stop or a power cut ends the job, and the download goes on from here.
    const unfinished = await this.database.prisma.modelDownload.findMany({ where: { error: null } });
    for (const { id, attempt } of unfinished)
      this.queues.add<Attempt>(QUEUE, { id, attempt }, { jobId: attempt }).catch(() => {});
  }

  onModuleDestroy(): void {
    this.isClosing = true;
    this.running?.abort();
  }

  private async download(where: Attempt): Promise<void> {
    const rows = this.database.prisma.modelDownload;
    const row = await rows.findFirst({ where });
    if (!row || this.isClosing) return;
    const running = (this.running = new AbortController());
    let progress = { doneBytes: row.doneBytes, totalBytes: row.totalBytes };
    const report = async (): Promise<void> => {
      if ((await rows.updateMany({ where, data: progress })).count === 0) running.abort();
    };
    const reporting = setInterval(() => void report().catch(() => {}), REPORT_MS);
    try {
      await installModel(this.store, row.id, {
        mirror: row.mirror ?? undefined,
        signal: running.signal,
        onProgress: ({ doneBytes, totalBytes }) => (progress = { doneBytes, totalBytes: totalBytes ?? 0 }),
      });
      await rows.deleteMany({ where });
    } catch (err) {
      if (running.signal.aborted) return;
      const isExplained = err instanceof ModelError || err instanceof DownloadError;
      if (!isExplained) this.log.error({ err }, 'A model could not be downloaded');
      await rows.updateMany({
        where,
        data: { error: isExplained ? err.message : 'The model could not be saved.' },
      });
    } finally {
      clearInterval(reporting);
    }
  }
}
