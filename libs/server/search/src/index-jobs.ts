import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Scope } from '@postil/documents';
import { tidyTexts } from '@postil/documents/node';
import { SERVER } from '@postil/heavy-work';
import { BOOK_MS, fileOf, searchPool, type WordBatch } from '@postil/search/node';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { Jobs, Log } from '@postil/server/platform';
import { ZimError } from '@postil/zim';
import { IndexingService, isSmall } from './indexing.service';
import { indexKey, isComplete, keysOf, releasedKey, TextIndexes } from './text-indexes';

/** A new process first lists every page of the archive. */
const BATCH_MS = 3_600_000;
const SWEEP_MS = 6 * 3_600_000;

/** Builds PostgreSQL indexes a batch at a time, and carries on after a restart. */
@Injectable()
export class IndexJobs implements OnModuleInit, OnModuleDestroy {
  private readonly processes = searchPool({ atOnce: 2, atOnceEach: 2, niceness: 10, errors: [ZimError] });
  /** The keys of archives that cannot be read. A search or a restart tries them again. */
  private readonly damaged = new Set<string>();

  constructor(
    private readonly jobs: Jobs,
    private readonly library: LibraryService,
    private readonly indexing: IndexingService,
    private readonly indexes: TextIndexes,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    this.jobs.define('search-index', {
      pending: async () => [...(await this.unfinished()).keys()].filter((key) => !this.damaged.has(key)),
      run: (key, signal) => this.run(key, signal),
      // So that a small archive does not wait for hours behind a large one.
      atOnce: 2,
      backoff: { firstMs: 2000, longestMs: 15 * 60_000 },
    });
    this.jobs.repeat('remove old search indexes', SWEEP_MS, () => this.sweep());
    this.library.withdrawn.register(() => this.dropWithdrawn());
  }

  onModuleDestroy(): void {
    this.processes.close();
  }

  /** The archives of the unfinished indexes by key, the smallest first. Those that are away are left out. */
  private async unfinished(): Promise<Map<string, LibraryArchive>> {
    const indexes = await this.indexes.unfinished();
    if (indexes.length === 0) return new Map();
    const keys = new Set(indexes.map(({ key }) => key));
    const found: [string, LibraryArchive][] = [];
    for await (const source of this.library.allForJob(indexes.flatMap(({ archiveId }) => archiveId ?? []))) {
      for (const key of source ? keysOf(source) : []) if (keys.delete(key)) found.push([key, source!]);
      if (keys.size === 0) break;
    }
    return new Map(found.sort(([, a], [, b]) => a.summary.articleCount - b.summary.articleCount));
  }

  private async run(key: string, signal: AbortSignal): Promise<void> {
    this.damaged.delete(key);
    const source = (await this.unfinished()).get(key);
    if (!source) return;
    if (key === releasedKey(source)) return this.indexing.start({ source, scope: 'all' });
    try {
      await this.build(source, key === indexKey(source, 'all') ? 'all' : 'books', signal);
    } catch (error) {
      if (!signal.aborted) await this.indexes.noteProblem(key, (error as Error).message);
      if (error instanceof ZimError && error.kind === 'damaged') this.damaged.add(key);
      throw error;
    }
  }

  private async build(source: LibraryArchive, scope: Scope, signal: AbortSignal): Promise<void> {
    const key = indexKey(source, scope);
    const index = (await this.indexes.find([key])).get(key);
    if (!index || isComplete(index)) return;
    const read = (maxMs: number, most?: number): Promise<WordBatch> =>
      this.processes.run(
        { ...SERVER, signal },
        'readWords',
        [fileOf(source), scope, index.done, most],
        maxMs,
      );
    const { firstBook, total } = await read(BATCH_MS, 0);
    // A book that ends its process, or never ends, must not keep the others out of the index.
    const again = (): Promise<WordBatch> => read(BOOK_MS);
    const passOver = (err: unknown): Omit<WordBatch, 'firstBook'> => {
      if (signal.aborted || err instanceof ZimError) throw err;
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
