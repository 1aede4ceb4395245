import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Database, Jobs } from '@postil/server/platform';
import { EditionComparer } from '../editions/edition-comparer';
import { Retention } from '../editions/retention';
import { SubscriptionsService } from '../editions/subscriptions.service';
import { MirrorSettingsService } from '../mirror-settings.service';
import type { QueueName } from '../queue/download-rows';
import { Staging } from '../queue/staging';
import { WatchedFolders } from '../queue/watched-folders';
import { DownloadRunner } from './download-runner';

interface MirrorTask {
  hasWork(): Promise<boolean>;
  /** Lasts as long as there is any. */
  work(signal: AbortSignal): Promise<void>;
}

/** A look finds what nobody was told of: the allowed hours have begun, a stick was put in, a worker died. */
const LOOK_EVERY_MS = 10_000;

@Injectable()
export class MirrorWorker implements OnModuleInit {
  /** By the keys of the job "mirror". */
  private readonly tasks: Record<string, MirrorTask>;

  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly staging: Staging,
    settings: MirrorSettingsService,
    folders: WatchedFolders,
    retention: Retention,
    runner: DownloadRunner,
    subscriptions: SubscriptionsService,
    compare: EditionComparer,
  ) {
    const queue = (name: QueueName): MirrorTask => ({
      hasWork: () => runner.hasWork(name),
      work: (signal) => runner.work(name, signal),
    });
    this.tasks = {
      fetch: queue('fetch'),
      copy: queue('copy'),
      subscriptions,
      compare,
      watch: {
        hasWork: async () => (await settings.get()).watchedFolders.length > 0,
        work: () => folders.queueNew(),
      },
      // Finding out would scan the library, so it waits to be asked, as it is after each day's check of subscriptions.
      prune: { hasWork: async () => false, work: () => retention.prune() },
    };
  }

  onModuleInit(): void {
    this.jobs.define('mirror', {
      pending: () => this.tasksWithWork(),
      run: (key, signal) => this.tasks[key]!.work(signal),
      atOnce: Infinity,
      lookEveryMs: LOOK_EVERY_MS,
    });
    this.jobs.repeat('sweep unfinished downloads', LOOK_EVERY_MS, () => this.tidy(), 0);
  }

  private async tasksWithWork(): Promise<string[]> {
    const keys = [];
    for (const [key, task] of Object.entries(this.tasks)) if (await task.hasWork()) keys.push(key);
    return keys;
  }

  private async tidy(): Promise<void> {
    await this.database.prisma.$executeRaw`
      INSERT INTO mirror_state (id, worker_seen_at) VALUES (1, now()) ON CONFLICT (id) DO UPDATE SET worker_seen_at = now()`;
    await this.staging.sweep();
  }
}
