import { randomUUID } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { ModelState } from '@postil/api-schema';
import { KNOWN_MODELS, ModelError } from '@postil/models';
import { ModelStore } from '@postil/models/node';
import { discardPartial, DownloadError } from '@postil/server/downloads';
import { Database, DomainError, Jobs, Log, watchJob } from '@postil/server/platform';
import { installModel } from './install-model';

const REPORT_MS = 1000;

/** The admin's requests for models. The row is the truth: deleting it cancels the job. */
@Injectable()
export class ModelDownloads {
  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly store: ModelStore,
  ) {}

  async start(id: string, mirror: string | null = null): Promise<void> {
    if (!mirror && !KNOWN_MODELS.some((known) => known.id === id))
      throw new DomainError('not-found', `No model named "${id}" is known. Name a mirror that has it.`);
    const data = { attempt: randomUUID(), mirror, error: null };
    await this.database.prisma.modelDownload.upsert({ where: { id }, create: { id, ...data }, update: data });
    this.jobs.wake('model-downloads');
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
export class ModelDownloadWorker implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly store: ModelStore,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    const rows = this.database.prisma.modelDownload;
    this.jobs.define('model-downloads', {
      pending: async () => (await rows.findMany({ where: { error: null } })).map(({ id }) => id),
      run: (id, signal) => this.download(id, signal),
    });
  }

  private async download(id: string, interrupted: AbortSignal): Promise<void> {
    const rows = this.database.prisma.modelDownload;
    const row = await rows.findFirst({ where: { id, error: null } });
    if (!row) return;
    const where = { id, attempt: row.attempt };
    let progress = { doneBytes: row.doneBytes, totalBytes: row.totalBytes };
    const report = async (): Promise<boolean> => (await rows.updateMany({ where, data: progress })).count > 0;
    await watchJob(interrupted, REPORT_MS, report, async ({ signal }) => {
      try {
        await installModel(this.store, id, {
          mirror: row.mirror ?? undefined,
          signal,
          onProgress: ({ doneBytes, totalBytes }) => (progress = { doneBytes, totalBytes: totalBytes ?? 0 }),
        });
        await rows.deleteMany({ where });
      } catch (err) {
        if (signal.aborted) return;
        const isExplained = err instanceof ModelError || err instanceof DownloadError;
        if (!isExplained) this.log.error({ err }, 'A model could not be downloaded');
        const error = isExplained ? err.message : 'The model could not be saved.';
        await rows.updateMany({ where, data: { error } });
      }
    });
  }
}
