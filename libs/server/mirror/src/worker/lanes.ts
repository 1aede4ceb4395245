import { Injectable } from '@nestjs/common';
import { isWithinHours, plainText } from '@postil/catalogue';
import { retryDelay } from '@postil/network';
import { DownloadError, explainDiskError, Throttle } from '@postil/server/downloads';
import { Database, DomainError, isDatabaseDown, Jobs, Log, watchJob } from '@postil/server/platform';
import { ZimError } from '@postil/zim';
import { MirrorSettingsService } from '../mirror-settings.service';
import { type DownloadRow, IN_TURN, KINDS, type Lane } from '../queue/download-rows';
import { sentenceOf } from '../refusals';
import { Arrivals } from './arrivals';
import { Tracker } from './tracker';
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

/** Runs a lane's downloads one at a time: on a slow line, that brings the first book soonest. */
@Injectable()
export class Lanes {
  private readonly throttle = new Throttle();

  constructor(
    private readonly database: Database,
    private readonly settings: MirrorSettingsService,
    private readonly transfers: Transfers,
    private readonly arrivals: Arrivals,
    private readonly jobs: Jobs,
    private readonly log: Log,
  ) {}

  async hasWork(lane: Lane): Promise<boolean> {
    const { download } = this.database.prisma;
    const isAbandoned = async (): Promise<boolean> =>
      (await download.count({ where: { kind: { in: KINDS[lane] }, state: 'running' } })) > 0;
    return (await this.next(lane)) !== null || isAbandoned();
  }

  /** The caller holds the lane's lock, so whatever is marked as running was left by a worker that died. */
  async work(lane: Lane, signal: AbortSignal): Promise<void> {
    const { download } = this.database.prisma;
    await download.updateMany({
      where: { kind: { in: KINDS[lane] }, state: 'running' },
      data: { state: 'queued' },
    });
    for (let row; !signal.aborted && (row = await this.next(lane));) {
      const data = { state: 'running', error: null, retryAt: null, progress: {} } as const;
      const { count } = await download.updateMany({ where: { id: row.id, state: 'queued' }, data });
      if (count > 0) await this.run(lane, row, signal);
    }
  }

  private async next(lane: Lane): Promise<DownloadRow | null> {
    const now = new Date();
    if (lane === 'fetch' && !isWithinHours((await this.settings.get()).hours, now)) return null;
    // A wait longer than any that we set means that the clock was put back.
    const never = new Date(now.getTime() + 2 * LONGEST_RETRY_MS);
    return this.database.prisma.download.findFirst({
      where: {
        kind: { in: KINDS[lane] },
        state: 'queued',
        OR: [{ retryAt: null }, { retryAt: { lte: now } }, { retryAt: { gt: never } }],
      },
      orderBy: IN_TURN,
    });
  }

  private async run(lane: Lane, row: DownloadRow, interrupted: AbortSignal): Promise<void> {
    const tracker = new Tracker(row);
    const report = (): Promise<boolean> => this.report(lane, row, tracker);
    const unfinished = await watchJob(interrupted, REPORT_MS, report, ({ signal }) =>
      this.bring(row, tracker, signal).catch((error: unknown) => ({
        error: signal.aborted ? undefined : explainDiskError(error),
      })),
    );
    // Without the lock, the row may be another worker's by now.
    if (unfinished && !interrupted.aborted) await this.putBack(lane, row, tracker, unfinished.error);
  }

  private async bring(row: DownloadRow, tracker: Tracker, signal: AbortSignal): Promise<void> {
    if (!(await this.arrivals.hasArrived(row))) {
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
      await this.arrivals.place(row);
    }
    await this.arrivals.finish(row);
  }

  /** Saves the progress. False once the download is paused, cancelled, out of hours or overtaken. */
  private async report(lane: Lane, { id }: DownloadRow, tracker: Tracker): Promise<boolean> {
    const [row] = await this.database.prisma.download.updateManyAndReturn({
      where: { id, state: 'running' },
      data: { ...tracker.bytes, progress: tracker.progress() },
    });
    if (!row) return false;
    const { bytesPerSecond, hours } = await this.settings.get();
    this.throttle.bytesPerSecond = bytesPerSecond ?? undefined;
    // Verifying needs no line, and would have to begin again.
    if (tracker.isVerifying) return true;
    if (lane === 'fetch' && !isWithinHours(hours, new Date())) return false;
    const rival = await this.next(lane);
    return !rival || RANK[rival.priority] <= RANK[row.priority];
  }

  private async putBack(lane: Lane, row: DownloadRow, tracker: Tracker, error?: unknown): Promise<void> {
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
    if (next.state === 'queued') this.jobs.wake('mirror', lane, delay);
  }
}
