import { Injectable } from '@nestjs/common';
import type { Overview } from '@postil/api-schema';
import { formatSize } from '@postil/planner';
import { backupProblems } from '@postil/server/backups';
import { LibraryService } from '@postil/server/library';
import { Bus, Database } from '@postil/server/platform';
import { isUrl } from '@postil/zim/node';
import { DiskBudget } from './disk-budget';
import { JoinsService } from './editions/joins.service';

const DAY_MS = 86_400_000;

const when = (holds: unknown, problem: string): string[] => (holds ? [problem] : []);

/** The state of the server on one screen. */
@Injectable()
export class OverviewService {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
    private readonly disk: DiskBudget,
    private readonly bus: Bus,
    private readonly joins: JoinsService,
  ) {}

  async get(): Promise<Overview> {
    const { prisma } = this.database;
    const [disk, archives, { problems }, users, downloads, subscriptions, [facts]] = await Promise.all([
      this.disk.get(),
      this.library.all(),
      this.library.list(),
      prisma.user.count(),
      prisma.download.findMany({
        where: { claim: { not: null } },
        select: { name: true, state: true, error: true },
      }),
      prisma.subscription.findMany({ where: { error: { not: null } } }),
      prisma.$queryRaw<{ bytes: bigint; hasWorker: boolean }[]>`
        SELECT pg_database_size(current_database()) AS bytes,
          EXISTS (SELECT FROM mirror_state WHERE worker_seen_at > now() - interval '1 minute') AS "hasWorker"`,
    ]);
    const inState = (...states: string[]): number =>
      downloads.filter(({ state }) => states.includes(state)).length;
    const local = archives.filter(({ location }) => !isUrl(location));
    const future = archives.find(
      ({ summary }) => Date.parse(summary.date) > Date.now() + 2 * DAY_MS,
    )?.summary;
    const shortfall = disk.queuedBytes + disk.reserveBytes - disk.freeBytes;

    const health: Overview['health'] = [
      {
        check: 'disk',
        problems: when(
          shortfall > 0,
          `The disk has too little space; free ${formatSize(shortfall, Math.ceil)} or more.`,
        ),
      },
      {
        check: 'worker',
        problems: when(!facts!.hasWorker, 'No worker has run for a minute, so nothing is being downloaded.'),
      },
      { check: 'library', problems: problems.map(({ reason }) => reason) },
      {
        check: 'downloads',
        problems: downloads.flatMap(({ name, error }) => when(error, `${name}: ${error}`)),
      },
      { check: 'subscriptions', problems: subscriptions.map(({ work, error }) => `${work}: ${error}`) },
      { check: 'backups', problems: backupProblems(await prisma.backupState.findFirstOrThrow()) },
      {
        check: 'clock',
        problems: when(future, `The server's clock may be behind: ${future?.name} is dated ${future?.date}.`),
      },
    ];
    if (this.bus.distributed)
      health.push({ check: 'redis', problems: when(!this.bus.connected, 'Redis cannot be reached.') });
    return {
      disk: {
        ...disk,
        libraryBytes: local.reduce((sum, { summary }) => sum + summary.sizeBytes, 0),
        databaseBytes: Number(facts!.bytes),
      },
      archives: archives.length,
      users,
      queue: {
        running: inState('running', 'receiving'),
        waiting: inState('queued'),
        paused: inState('paused'),
        failed: inState('failed'),
      },
      heldEditions: archives.filter(({ summary }) => summary.held).length,
      renamedWorks: (await this.joins.list()).suggested.length,
      health,
    };
  }
}
