import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { SERVER } from '@postil/heavy-work';
import { fileOf, searchPool } from '@postil/search/node';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { Log, Queues } from '@postil/server/platform';
import { indexKey, isComplete, TextIndexes } from './text-indexes';

export const INDEX_QUEUE = 'search-index';

export interface IndexJob {
  /** The archive's name. */
  archive: string;
}

/** The first batch lists every page of the archive. */
const BATCH_MS = 3_600_000;
const SWEEP_MS = 6 * 3_600_000;
/** With more, no search waits for the job. It then rests as long as the database worked, which leaves room for sync. */
const MAX_HURRIED_ARTICLES = 3000;

export const isSmall = ({ summary }: LibraryArchive): boolean => summary.articleCount <= MAX_HURRIED_ARTICLES;

/** Builds PostgreSQL indexes a batch at a time, and carries on after a restart. */
@Injectable()
export class IndexJobs implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly processes = searchPool({ atOnce: 2, atOnceEach: 2, background: true });
  private sweeper?: NodeJS.Timeout;
  private stopping = false;

  constructor(
    private readonly queues: Queues,
    private readonly library: LibraryService,
    private readonly indexes: TextIndexes,
    private readonly log: Log,
  ) {}

  onApplicationBootstrap(): void {
    // Two at once, so that a small archive does not wait for hours behind a large one.
    this.queues.work<IndexJob>(INDEX_QUEUE, ({ data }) => this.run(data), { concurrency: 2 });
    const sweep = (): void =>
      void this.sweep().catch((err: unknown) =>
        this.log.warn({ err }, 'Old search indexes were not removed'),
      );
    this.sweeper = setInterval(sweep, SWEEP_MS).unref();
  }

  onModuleDestroy(): void {
    this.stopping = true;
    clearInterval(this.sweeper);
    this.processes.close();
  }

  private async run({ archive }: IndexJob): Promise<void> {
    const source = await this.library.find(archive);
    if (!source) return;
    try {
      await this.build(source);
    } catch (error) {
      if (!this.stopping) await this.indexes.noteProblem(indexKey(source), (error as Error).message);
      throw error;
    }
  }

  private async build(source: LibraryArchive): Promise<void> {
    const key = indexKey(source);
    const index = (await this.indexes.find([key])).get(key);
    while (index && !isComplete(index)) {
      const batch = await this.processes.run(SERVER, 'readWords', [fileOf(source), index.done], BATCH_MS);
      const began = performance.now();
      if (!(await this.indexes.append(index, index.done, batch))) return;
      [index.done, index.total] = [batch.next, batch.total];
      if (!isSmall(source)) await pause(performance.now() - began);
    }
  }

  private async sweep(): Promise<void> {
    const { archives } = await this.library.list();
    const present = await Promise.all(archives.map(({ name }) => this.library.get(name)));
    await this.indexes.keepOnly(present.map(indexKey));
  }
}
