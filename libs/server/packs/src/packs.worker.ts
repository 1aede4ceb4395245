import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { PackProgress } from '@postil/api-schema';
import { Database, DomainError, Jobs, Log, type Prisma, watchJob } from '@postil/server/platform';
import { asJson, orderOf, type PackRow, PackStore } from './pack-store';
import { PackRunner } from './running/pack-runner';

const PARALLEL_PACKS = 2;
const REPORT_MS = 400;
const TIDY_MS = 5000;
const KEPT_MS = 7 * 24 * 3600_000;
/** Someone holds it, and has not paused it. */
const WANTED = { holders: { some: { paused: false } } };

type Outcome = Prisma.PackUpdateManyMutationInput;

@Injectable()
export class PacksWorker implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly store: PackStore,
    private readonly runner: PackRunner,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    const unfinished = {
      where: { OR: [{ state: 'running' }, { state: 'queued', ...WANTED }] },
      select: { id: true },
      orderBy: { createdAt: 'asc' },
    } satisfies Prisma.PackFindManyArgs;
    this.jobs.define('packs', {
      pending: async () => (await this.database.prisma.pack.findMany(unfinished)).map(({ id }) => id),
      run: (id, signal) => this.work(id, signal),
      atOnce: PARALLEL_PACKS,
    });
    this.jobs.repeat('remove old packs', TIDY_MS, () => this.removeOld());
  }

  private async work(id: string, signal: AbortSignal): Promise<void> {
    const { pack } = this.database.prisma;
    await pack.updateMany({ where: { id, state: 'running' }, data: { state: 'queued' } });
    const [row] = await pack.updateManyAndReturn({
      where: { id, state: 'queued', ...WANTED },
      data: { state: 'running', run: { increment: 1 }, touchedAt: new Date() },
    });
    if (!row) return;
    const data = { ...(await this.write(row, signal)), touchedAt: new Date() };
    await pack.updateMany({ where: { id, run: row.run }, data });
    await this.store.removeUnheld();
  }

  private write(row: PackRow, interrupted: AbortSignal): Promise<Outcome> {
    const { id, run } = row;
    const order = orderOf(row);
    let progress = row.progress as PackProgress | null;
    const saved = (): Outcome => (progress ? { progress: asJson(progress) } : {});
    // The same write that shows progress finds out about a pause or a cancellation.
    const report = async (): Promise<boolean> => {
      const where = { id, run, state: 'running', ...WANTED };
      const data = { ...saved(), touchedAt: new Date() };
      return (await this.database.prisma.pack.updateMany({ where, data })).count > 0;
    };
    return watchJob(interrupted, REPORT_MS, report, async (stop): Promise<Outcome> => {
      const { signal } = stop;
      const onProgress = (latest: PackProgress): void => {
        progress = latest;
        if (latest.diskBytes <= (order.maxBytes ?? Infinity)) return;
        stop.abort(new DomainError('too-large', 'The finished pack is larger than the quota allows.'));
      };
      try {
        const packed = await this.runner.pack(
          { ...order, output: this.store.fileOf(id) },
          { signal, onProgress },
        );
        const { archiveId, articles, sizeBytes, notes, fetchedBytes } = packed;
        progress = {
          phase: 'finishing',
          fraction: 1,
          articles,
          expectedArticles: articles,
          diskBytes: sizeBytes,
          fetchedBytes,
        };
        return { ...saved(), state: 'done', sizeBytes, result: { archiveId, articles, sizeBytes, notes } };
      } catch (error) {
        const wasStopped = signal.aborted && !(signal.reason instanceof DomainError);
        return { ...saved(), ...(wasStopped ? { state: 'queued' } : this.failure(row, error)) };
      }
    });
  }

  private failure(row: PackRow, error: unknown): Outcome {
    if (!(error instanceof DomainError)) {
      this.log.error({ err: error, pack: row.id }, 'A pack failed');
      return { state: 'failed', error: 'Something went wrong on the server.' };
    }
    // The source was replaced, so another try must plan afresh.
    const afresh = error.kind === 'conflict' && { order: asJson({ ...orderOf(row), planned: undefined }) };
    return { state: 'failed', error: error.message, ...afresh };
  }

  /** Those that nobody has asked for in a week. */
  private async removeOld(): Promise<void> {
    const { packHolder } = this.database.prisma;
    await packHolder.deleteMany({ where: { pack: { touchedAt: { lt: new Date(Date.now() - KEPT_MS) } } } });
    await this.store.removeUnheld();
  }
}
