import { Injectable } from '@nestjs/common';
import { isWithinHours, plainText } from '@postil/catalogue';
import { retryDelay } from '@postil/network';
import { DownloadError, explainDiskError, Throttle } from '@postil/server/downloads';
import { Database, DomainError, isDatabaseDown, Jobs, Log, watchJob } from '@postil/server/platform';
import { ZimError } from '@postil/zim';
import { MirrorSettingsService } from '../mirror-settings.service';
import { type DownloadRow, QUEUE_ORDER, KINDS, type QueueName } from '../queue/download-rows';
import { DownloadsService } from '../queue/downloads.service';
import { sentenceOf } from '../refusals';
import { ArchiveInstaller } from './archive-installer';
import { ProgressTracker } from './progress-tracker';
import { Transfers } from './transfers';

const RANK = { low: 0, normal: 1, high: 2 };
const REPORT_MS = 1000;
const FIRST_RETRY_MS = 2000;
const LONGEST_RETRY_MS = 15 * 60_000;

/** A school's line may be down for days, and a stick may be put back, so these are tried again for ever. */
const mayPass = (error: unknown): boolean =>
  error instanceof DownloadError || error instanceof ZimError || error instanceof DomainError
    ? ['unreachable', 'disk-full', 'unavailable', 'replaced'].includes(error.kind)
    : isDatabaseDown(error);

/** Runs a queue's downloads one at a time: on a slow line, that brings the first book soonest. */
@Injectable()
export class DownloadRunner {
  private readonly throttle = new Throttle();

  constructor(
    private readonly database: Database,
    private readonly settings: MirrorSettingsService,
    private readonly downloads: DownloadsService,
    private readonly transfers: Transfers,
    private readonly installer: ArchiveInstaller,
    private readonly jobs: Jobs,
    private readonly log: Log,
  ) {}

  async hasWork(queue: QueueName): Promise<boolean> {
    const { download } = this.database.prisma;
    const isAbandoned = async (): Promise<boolean> =>
      (await download.count({ where: { kind: { in: KINDS[queue] }, state: 'running' } })) > 0;
    return (await this.next(queue)) !== null || isAbandoned();
  }

  /** The caller holds the queue's lock, so whatever is marked as running was left by a worker that died. */
  async work(queue: QueueName, signal: AbortSignal): Promise<void> {
    const { download } = this.database.prisma;
    await download.updateMany({
      where: { kind: { in: KINDS[queue] }, state: 'running' },
      data: { state: 'queued' },
    });
    for (let row; !signal.aborted && (row = await this.next(queue));) {
      const data = { state: 'running', error: null, retryAt: null, progress: {} } as const;
      const { count } = await download.updateMany({ where: { id: row.id, state: 'queued' }, data });
      if (count > 0) await this.run(queue, row, signal);
    }
  }

  private async next(queue: QueueName): Promise<DownloadRow | null> {
    const now = new Date();
    if (queue === 'fetch' && !isWithinHours((await this.settings.get()).hours, now)) return null;
    // A wait longer than any that we set means that the clock was put back.
    const never = new Date(now.getTime() + 2 * LONGEST_RETRY_MS);
    return this.database.prisma.download.findFirst({
      where: {
        kind: { in: KINDS[queue] },
        state: 'queued',
        OR: [{ retryAt: null }, { retryAt: { lte: now } }, { retryAt: { gt: never } }],
      },
      orderBy: QUEUE_ORDER,
    });
  }

  private async run(queue: QueueName, row: DownloadRow, interrupted: AbortSignal): Promise<void> {
    const tracker = new ProgressTracker(row);
    const report = (): Promise<boolean> => this.report(queue, row, tracker);
    const unfinished = await watchJob(interrupted, REPORT_MS, report, ({ signal }) =>
      this.bring(row, tracker, signal).catch((error: unknown) => ({
        error: signal.aborted ? undefined : explainDiskError(error),
      })),
    );
    // Without the lock, the row may be another worker's by now.
    if (unfinished && !interrupted.aborted) await this.putBack(queue, row, tracker, unfinished.error);
  }

  private async bring(queued: DownloadRow, tracker: ProgressTracker, signal: AbortSignal): Promise<void> {
    const row = await this.downloads.withDate(queued, signal);
    if (!row) return;
    if (!(await this.installer.isPlaced(row))) {
      const { reserveBytes, bytesPerSecond } = await this.settings.get();
      const { throttle } = this;
      throttle.bytesPerSecond = bytesPerSecond ?? undefined;
      await this.transfers.bring(row, {
        signal,
        throttle,
        reserveBytes,
        onProgress: (report) => tracker.note(report),
      });
      signal.throwIfAborted();
      await this.installer.place(row);
    }
    await this.installer.finish(row);
  }

  /** Saves the progress. False once the download is paused, cancelled, out of hours or overtaken. */
  private async report(queue: QueueName, { id }: DownloadRow, tracker: ProgressTracker): Promise<boolean> {
    const [row] = await this.database.prisma.download.updateManyAndReturn({
      where: { id, state: 'running' },
      data: { ...tracker.bytes, progress: tracker.progress() },
    });
    if (!row) return false;
    const { bytesPerSecond, hours } = await this.settings.get();
    this.throttle.bytesPerSecond = bytesPerSecond ?? undefined;
    // Verifying needs no line, and would have to begin again.
    if (tracker.isVerifying) return true;
    if (queue === 'fetch' && !isWithinHours(hours, new Date())) return false;
    const rival = await this.next(queue);
    return !rival || RANK[rival.priority] <= RANK[row.priority];
  }

  private async putBack(
    queue: QueueName,
    row: DownloadRow,
    tracker: ProgressTracker,
    error?: unknown,
  ): Promise<void> {
    const { download } = this.database.prisma;
    const { id } = row;
    const running = { id, state: 'running' } as const;
    await download.updateMany({ where: { id, claim: { not: null } }, data: tracker.bytes });
    if (error === undefined)
      return void (await download.updateMany({ where: running, data: { state: 'queued' } }));

    this.log.warn({ archive: row.name }, sentenceOf(error));
    const failures = tracker.bytes.doneBytes > row.doneBytes ? 1 : row.failures + 1;
    const delay = retryDelay(failures, { firstMs: FIRST_RETRY_MS, longestMs: LONGEST_RETRY_MS });
    const next = mayPass(error)
      ? ({ state: 'queued', retryAt: new Date(Date.now() + delay) } as const)
      : ({
          state: 'failed',
          ...(error instanceof DownloadError && error.kind === 'corrupt' && { doneBytes: 0 }),
        } as const);
    await download.updateMany({
      where: running,
      data: { ...next, failures, error: plainText(sentenceOf(error)) },
    });
    if (next.state === 'queued') this.jobs.wake('mirror', queue, delay);
  }
}
