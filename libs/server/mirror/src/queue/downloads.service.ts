import { Injectable } from '@nestjs/common';
import type { Download, DownloadQueue, Priority, Queued } from '@postil/api-schema';
import { isWithinHours } from '@postil/catalogue';
import { type Actor, AuditLog, Database, DomainError, Jobs, type Prisma } from '@postil/server/platform';
import { DiskBudget } from '../disk-budget';
import { MirrorSettingsService } from '../mirror-settings.service';
import { type DownloadRow, type Draft, QUEUE_ORDER, queueOf, toDownload } from './download-rows';
import { ArchiveStatuses, claimOf } from './archive-statuses';
import { Staging } from './staging';
import { UndatedLinks } from './undated-links';

const DONE_SHOWN = 50;
const AFRESH = { state: 'queued', error: null, failures: 0, retryAt: null } as const;
const CANCELLED = { state: 'cancelled', claim: null, listed: false } as const;

/** The queue as an admin sees and changes it. A worker notices each change within a second. */
@Injectable()
export class DownloadsService {
  constructor(
    private readonly database: Database,
    private readonly settings: MirrorSettingsService,
    private readonly statuses: ArchiveStatuses,
    private readonly links: UndatedLinks,
    private readonly disk: DiskBudget,
    private readonly staging: Staging,
    private readonly jobs: Jobs,
    private readonly audit: AuditLog,
  ) {}

  async list(): Promise<DownloadQueue> {
    const { download } = this.database.prisma;
    const unfinished = await download.findMany({ where: { claim: { not: null } }, orderBy: QUEUE_ORDER });
    unfinished.sort((a, b) => Number(b.state === 'running') - Number(a.state === 'running'));
    const done = await download.findMany({
      where: { state: 'done', listed: true },
      orderBy: { turn: 'desc' },
      take: DONE_SHOWN,
    });
    // One that finished between the two reads is in both.
    const rows = [...unfinished.filter(({ id }) => !done.some((row) => row.id === id)), ...done];
    const { hours } = await this.settings.get();
    const statusOf = await this.statuses.snapshot();
    const downloads = rows.map((row) => ({
      ...toDownload(row),
      inLibrary: row.state === 'done' ? statusOf({ name: row.name }) === 'present' : undefined,
    }));
    return { downloads, withinHours: isWithinHours(hours, new Date()) };
  }

  async row(id: string): Promise<DownloadRow> {
    const row = await this.database.prisma.download.findUnique({ where: { id } });
    if (!row) throw new DomainError('not-found', 'There is no such download.');
    return row;
  }

  /** Queues all that are new, or none if they do not fit. */
  async add(actor: Actor, drafts: Draft[], priority: Priority = 'normal'): Promise<Queued> {
    const statusOf = await this.statuses.snapshot();
    const seen = new Set<string>();
    const fresh = drafts.filter(
      (draft) => statusOf(draft) === 'new' && !seen.has(draft.claim) && seen.add(draft.claim),
    );
    await this.disk.require(fresh.reduce((sum, { sizeBytes }) => sum + (sizeBytes ?? 0), 0));

    const rows = await this.database.prisma.$transaction(async ({ download }) => {
      const failed = await download.findMany({ where: { claim: { in: [...seen] }, state: 'failed' } });
      const retried: DownloadRow[] = [];
      // Asking again for what failed keeps its bytes, unless it is now to come from elsewhere.
      for (const { id, claim, kind, source } of failed) {
        const isSame = kind === 'archive' && fresh.find((draft) => draft.claim === claim)?.source === source;
        const row = await download.update({
          where: { id },
          data: isSame ? { ...AFRESH, priority } : CANCELLED,
        });
        if (isSame) retried.push(row);
      }
      const data = fresh.map((draft) => ({ ...draft, priority }));
      return [...retried, ...(await download.createManyAndReturn({ data, skipDuplicates: true }))];
    });
    for (const queue of new Set(rows.map(queueOf))) this.jobs.wake('mirror', queue);
    for (const { kind, name } of rows)
      await this.audit.record(actor, kind === 'upload' ? 'archive.upload' : 'download.queue', name);
    const queued = new Set(rows.map(({ claim }) => claim));
    return {
      queued: rows.map(toDownload),
      skipped: drafts.filter(({ claim }) => !queued.delete(claim)).map(({ name }) => name),
    };
  }

  /** Names one whose link could not be asked for its edition when it was queued. Nothing, if that is here or coming. */
  async withDate(row: DownloadRow, signal: AbortSignal): Promise<DownloadRow | undefined> {
    const link = { source: row.source, name: row.name };
    const isWanted = row.kind === 'archive' && row.doneBytes === 0n && this.links.isUndated(link);
    const { name, source } = (isWanted && (await this.links.today(link, signal))) || {};
    if (!name) return row;
    const { download } = this.database.prisma;
    const claim = claimOf(name);
    const isHere = (await this.statuses.snapshot())({ name }) === 'present';
    const isComing = (await download.count({ where: { claim, id: { not: row.id } } })) > 0;
    const ending = isHere ? ({ state: 'done', claim: null } as const) : isComing && CANCELLED;
    const [named] = await download.updateManyAndReturn({
      where: { id: row.id, claim: { not: null } },
      data: { name, claim, source, title: row.title === row.name ? name : row.title, ...ending },
    });
    return ending ? undefined : named;
  }

  pause(actor: Actor, id: string): Promise<Download> {
    const from = ['queued', 'running', 'paused'] as const;
    return this.change(actor, id, 'pause', [...from], { state: 'paused', error: null, retryAt: null });
  }

  /** Also retries one that failed, or that is waiting to be tried again. */
  async resume(actor: Actor, id: string): Promise<Download> {
    const row = await this.row(id);
    if (row.state === 'running') return toDownload(row);
    return this.change(actor, id, 'resume', ['queued', 'paused', 'failed'], AFRESH);
  }

  prioritise(actor: Actor, id: string, priority: Priority): Promise<Download> {
    return this.change(actor, id, 'prioritise', ['queued', 'running', 'paused', 'failed'], { priority });
  }

  /** Cancels one that is unfinished. One that is done only leaves the list. */
  async remove(actor: Actor, id: string): Promise<void> {
    const { download } = this.database.prisma;
    const { name } = await this.row(id);
    const { count } = await download.updateMany({ where: { id, claim: { not: null } }, data: CANCELLED });
    if (count === 0) return void (await download.update({ where: { id }, data: { listed: false } }));
    await this.audit.record(actor, 'download.cancel', name);
    // A worker may still be writing there; what it leaves is swept.
    await this.staging.discard(id).catch(() => {});
  }

  private async change(
    actor: Actor,
    id: string,
    verb: string,
    from: Download['state'][],
    data: Prisma.DownloadUpdateManyMutationInput,
  ): Promise<Download> {
    const [row] = await this.database.prisma.download.updateManyAndReturn({
      where: { id, state: { in: from } },
      data,
    });
    if (!row)
      throw new DomainError(
        'conflict',
        `Cannot ${verb} a download whose state is "${(await this.row(id)).state}".`,
      );
    this.jobs.wake('mirror', queueOf(row));
    await this.audit.record(actor, `download.${verb}`, row.name);
    return toDownload(row);
  }
}
