import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { Scope } from '@postil/documents';
import { tidyTexts } from '@postil/documents/node';
import { SERVER } from '@postil/heavy-work';
import { BOOK_MS, fileOf, searchPool, type WordBatch } from '@postil/search/node';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { Log, Queues } from '@postil/server/platform';
import { ZimError } from '@postil/zim';
import { indexKey, isComplete, keysOf, TextIndexes } from './text-indexes';

export const INDEX_QUEUE = 'search-index';

export interface IndexJob {
  /** The archive's name. */
  archive: string;
  /** A job that release 0.1.0 left in the queue has none. */
  scope?: Scope;
}

/** A new process first lists every page of the archive. */
const BATCH_MS = 3_600_000;
const SWEEP_MS = 6 * 3_600_000;
/** With more, no search waits for the job. It then rests as long as the database worked, which leaves room for sync. */
const MAX_HURRIED_ARTICLES = 3000;

export const isSmall = ({ summary }: LibraryArchive): boolean => summary.articleCount <= MAX_HURRIED_ARTICLES;

/** Builds PostgreSQL indexes a batch at a time, and carries on after a restart. */
@Injectable()
export class IndexJobs implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly processes = searchPool({ atOnce: 2, atOnceEach: 2, background: true, errors: [ZimError] });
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
    this.library.withdrawn.register(() => this.dropWithdrawn());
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

  private async run({ archive, scope = 'all' }: IndexJob): Promise<void> {
    const source = await this.library.findForJob(archive);
    if (!source) return;
    try {
      await this.build(source, scope);
    } catch (error) {
      if (!this.stopping) await this.indexes.noteProblem(indexKey(source, scope), (error as Error).message);
      throw error;
    }
  }

  private async build(source: LibraryArchive, scope: Scope): Promise<void> {
    const key = indexKey(source, scope);
    const index = (await this.indexes.find([key])).get(key);
    if (!index || isComplete(index)) return;
    const read = (maxMs: number, most?: number): Promise<WordBatch> =>
      this.processes.run(SERVER, 'readWords', [fileOf(source), scope, index.done, most], maxMs);
    const { firstBook, total } = await read(BATCH_MS, 0);
    // A book that ends its process, or never ends, must not keep the others out of the index.
    const again = (): Promise<WordBatch> => read(BOOK_MS);
    const passOver = (err: unknown): Omit<WordBatch, 'firstBook'> => {
      if (this.stopping || err instanceof ZimError) throw err;
      this.log.warn({ err, archive: source.summary.name }, 'A book could not be indexed');
      return { rows: [], next: index.done + 1, total };
    };
    while (!isComplete(index)) {
      const isBook = index.done >= firstBook && index.done < total;
      const batch = await (isBook ? read(BOOK_MS).catch(again).catch(passOver) : read(BATCH_MS));
      const began = performance.now();
      if (!(await this.indexes.append(index, index.done, batch))) return;
      [index.done, index.total] = [batch.next, batch.total];
      if (!isSmall(source)) await pause(performance.now() - began);
    }
  }

  private async dropWithdrawn(): Promise<void> {
    const orphans = await this.library.restricted?.orphansAmong(await this.indexes.restricted());
    for (const { key } of orphans ?? []) await this.indexes.drop(key);
  }

  private async sweep(): Promise<void> {
    const { archives } = await this.library.list();
    const present = await Promise.all(archives.map(({ name }) => this.library.get(name)));
    await this.indexes.keepOnly(present.flatMap(keysOf));
    await tidyTexts();
  }
}
