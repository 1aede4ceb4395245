import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Database, Log, Queues } from '@postil/server/platform';
import { Comparer } from '../editions/comparer';
import { Retention } from '../editions/retention';
import { SubscriptionsService } from '../editions/subscriptions.service';
import { type Lane, MIRROR_QUEUE, MirrorJobs, type MirrorTask } from '../mirror-jobs';
import { MirrorSettingsService } from '../mirror-settings.service';
import { Staging } from '../queue/staging';
import { WatchedFolders } from '../queue/watched-folders';
import { exclusively } from './exclusively';
import { Lanes } from './lanes';

/** Work that lasts as long as there is any, in one process at a time. */
interface Duty {
  hasWork(): Promise<boolean>;
  work(signal: AbortSignal): Promise<void>;
}

/** A round finds what no job was sent for: the allowed hours have begun, a stick was put in, a worker died. */
const ROUND_MS = 10_000;
/** Every task at once, and room for the jobs that find theirs taken. */
const JOBS_AT_ONCE = 8;

@Injectable()
export class MirrorWorker implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly shutdown = new AbortController();
  private readonly duties: Record<Exclude<MirrorTask, 'watch' | 'prune'>, Duty>;
  private readonly busy = new Set<MirrorTask>();

  constructor(
    private readonly database: Database,
    private readonly queues: Queues,
    private readonly jobs: MirrorJobs,
    private readonly settings: MirrorSettingsService,
    private readonly staging: Staging,
    private readonly folders: WatchedFolders,
    private readonly retention: Retention,
    private readonly log: Log,
    lanes: Lanes,
    subscriptions: SubscriptionsService,
    compare: Comparer,
  ) {
    const lane = (name: Lane): Duty => ({
      hasWork: () => lanes.hasWork(name),
      work: (signal) => lanes.work(name, signal),
    });
    this.duties = { fetch: lane('fetch'), copy: lane('copy'), subscriptions, compare };
  }

  onApplicationBootstrap(): void {
    this.queues.work<{ task?: MirrorTask }>(
      MIRROR_QUEUE,
      ({ data: { task } }) => (task ? this.run(task) : this.round()),
      {
        concurrency: JOBS_AT_ONCE,
      },
    );
    this.queues.every(MIRROR_QUEUE, ROUND_MS);
    this.round().catch((err: unknown) => this.log.debug({ err }, 'The first round must wait for the next'));
  }

  onModuleDestroy(): void {
    this.shutdown.abort();
  }

  private async round(): Promise<void> {
    await this.database.prisma.$executeRaw`
      INSERT INTO mirror_state (id, worker_seen_at) VALUES (1, now()) ON CONFLICT (id) DO UPDATE SET worker_seen_at = now()`;
    for (const [task, duty] of Object.entries(this.duties) as [MirrorTask, Duty][])
      if (!this.busy.has(task) && (await duty.hasWork())) this.jobs.wake(task);
    if ((await this.settings.get()).watchedFolders.length > 0) this.jobs.wake('watch');
    await this.staging.sweep();
  }

  private async run(task: MirrorTask): Promise<void> {
    if (task === 'prune') return this.retention.prune();
    if (this.busy.has(task)) return;
    this.busy.add(task);
    try {
      if (task === 'watch') return await this.folders.queueNew();
      const duty = this.duties[task];
      const { signal } = this.shutdown;
      // Asked again once the lock is free, for work whose job came while it was held.
      while (!signal.aborted && (await duty.hasWork()))
        if (!(await exclusively(this.database.url, task, signal, (held) => duty.work(held)))) return;
    } finally {
      this.busy.delete(task);
    }
  }
}
