import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { PackProgress } from '@postil/api-schema';
import { Database, DomainError, Log, type Prisma, Queues, Settings } from '@postil/server/platform';
import { asJson, orderOf, PACK_QUEUE, type PackRow, PackStore } from './pack-store';
import { PackRunner } from './running/pack-runner';

const PARALLEL_PACKS = 2;
const HEARTBEAT_MS = 400;
/** A running pack whose row has not changed for this long has lost its worker. */
const ABANDONED_MS = 10_000;
const SWEEP_MS = 5000;
const KEPT_MS = 7 * 24 * 3600_000;
/** Someone holds it, and has not paused it. */
const WANTED = { holders: { some: { paused: false } } };

type Outcome = Prisma.PackUpdateManyMutationInput;

@Injectable()
export class PacksWorker implements OnModuleInit, OnModuleDestroy {
  /** When each pack that runs elsewhere was last seen to change, by our own clock, since the others' may be wrong. */
  private seen = new Map<string, { touchedMs: number; sinceMs: number }>();
  private readonly running = new Set<string>();
  private sweeper?: NodeJS.Timeout;

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly queues: Queues,
    private readonly store: PackStore,
    private readonly runner: PackRunner,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    // With no Redis there is no other worker, so what seems to run was cut off, and need not be waited for.
    if (!this.settings.redisUrl)
      await this.database.prisma.pack
        .updateMany({ where: { state: 'running' }, data: { state: 'queued' } })
        .catch(() => {});
    this.queues.work<{ id: string }>(PACK_QUEUE, ({ data }) => this.work(data.id), {
      concurrency: PARALLEL_PACKS,
    });
    const sweep = async (): Promise<void> => {
      await this.sweep().catch((err: unknown) => this.log.debug({ err }, 'Packs could not be swept'));
      if (!this.runner.isShuttingDown) this.sweeper = setTimeout(() => void sweep(), SWEEP_MS).unref();
    };
    void sweep();
  }

  onModuleDestroy(): void {
    clearTimeout(this.sweeper);
  }

  private async work(id: string): Promise<void> {
    const { pack } = this.database.prisma;
    if (this.runner.isShuttingDown || this.running.has(id)) return;
    const [row] = await pack.updateManyAndReturn({
      where: { id, state: 'queued', ...WANTED },
      data: { state: 'running', run: { increment: 1 }, touchedAt: new Date() },
    });
    if (!row) return;
    this.running.add(id);
    try {
      const data = { ...(await this.write(row)), touchedAt: new Date() };
      await pack.updateMany({ where: { id, run: row.run }, data });
    } finally {
      this.running.delete(id);
    }
    await this.store.removeUnheld();
    // It may have been resumed while it was stopping.
    const again = await pack.findFirst({ where: { id, ...WANTED } });
    if (again && !this.runner.isShuttingDown) await this.store.enqueue(again);
  }

  private async write(row: PackRow): Promise<Outcome> {
    const { id, run } = row;
    const order = orderOf(row);
    const stop = new AbortController();
    let progress = row.progress as PackProgress | null;
    const onProgress = (latest: PackProgress): void => {
      progress = latest;
      if (latest.diskBytes <= (order.maxBytes ?? Infinity)) return;
      stop.abort(new DomainError('too-large', 'The finished pack is larger than the quota allows.'));
    };
    const saved = (): Outcome => (progress ? { progress: asJson(progress) } : {});
    // The same write that shows progress finds out about a pause, a cancellation or another worker.
    const beat = async (): Promise<void> => {
      const where = { id, run, state: 'running', ...WANTED };
      const { count } = await this.database.prisma.pack.updateMany({
        where,
        data: { ...saved(), touchedAt: new Date() },
      });
      if (count === 0) stop.abort();
    };
    let beating: Promise<void> | undefined;
    const heart = setInterval(() => {
      beating ??= beat()
        .catch(() => {})
        .finally(() => (beating = undefined));
    }, HEARTBEAT_MS);

    try {
      const output = this.store.fileOf(id);
      const packed = await this.runner.pack({ ...order, output }, { signal: stop.signal, onProgress });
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
      const wasStopped = stop.signal.aborted && !(stop.signal.reason instanceof DomainError);
      if (wasStopped || this.runner.isShuttingDown) return { ...saved(), state: 'queued' };
      return { ...saved(), ...this.failure(row, error) };
    } finally {
      clearInterval(heart);
      await beating;
    }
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

  /** Takes up packs whose worker or job was lost, and removes those that nobody has asked for in a week. */
  private async sweep(): Promise<void> {
    const { pack, packHolder } = this.database.prisma;
    const before = this.seen;
    this.seen = new Map();
    for (const { id, run, touchedAt } of await pack.findMany({ where: { state: 'running' } })) {
      const last = before.get(id);
      const touchedMs = touchedAt.getTime();
      const sinceMs = last?.touchedMs === touchedMs ? last.sinceMs : performance.now();
      this.seen.set(id, { touchedMs, sinceMs });
      if (this.running.has(id) || performance.now() - sinceMs < ABANDONED_MS) continue;
      await pack.updateMany({ where: { id, run, touchedAt }, data: { state: 'queued' } });
    }
    for (const row of await pack.findMany({ where: { state: 'queued', ...WANTED } }))
      await this.store.enqueue(row);
    await packHolder.deleteMany({ where: { pack: { touchedAt: { lt: new Date(Date.now() - KEPT_MS) } } } });
    await this.store.removeUnheld();
  }
}
