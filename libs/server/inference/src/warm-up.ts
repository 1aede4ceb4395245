import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { Log, Readiness, Settings } from '@postil/server/platform';
import { IndexingService, SearchService } from '@postil/server/search';
import pLimit from 'p-limit';
import { ReadingService } from './reading/reading.service';

/** `/readyz` waits no longer than this, whatever the library holds. The rest is done while serving. */
const HOLD_READINESS_MS = 5000;
/** Enough to keep the index jobs busy. */
const INDEXES_AT_ONCE = 4;

/**
 * Builds a small archive's search index as it enters the library. One at a URL is left alone.
 * Nothing else knows of it: it only does early what a first request would do.
 */
@Injectable()
export class WarmUp implements OnModuleDestroy {
  private known = new Set<LibraryArchive>();
  private work = Promise.resolve();
  private holdsUntil?: number;

  constructor(
    library: LibraryService,
    readiness: Readiness,
    settings: Settings,
    private readonly searches: SearchService,
    private readonly indexing: IndexingService,
    private readonly reading: ReadingService,
    private readonly log: Log,
  ) {
    if (!settings.warmUp) return;
    library.scanned.register(async (served) => this.follow(served));
    readiness.add('warm-up', () => performance.now() >= (this.holdsUntil ?? 0));
  }

  onModuleDestroy(): void {
    this.known.clear();
  }

  private follow(served: LibraryArchive[]): void {
    const local = new Set(served.filter(({ archive }) => !archive.source.remote));
    const hasLost = [...this.known].some((source) => !local.has(source));
    // A process that stays would hold the lost archive's file.
    if (hasLost) for (const pool of [this.searches.processes, this.reading.processes]) pool.retire();
    const due = [...local].filter((source) => hasLost || !this.known.has(source));
    this.known = local;
    // Only the first scan holds readiness, or a new archive would take a server out of its cluster.
    this.holdsUntil ??= performance.now() + (due.length > 0 ? HOLD_READINESS_MS : 0);
    if (due.length > 0)
      this.work = this.work.then(() => this.warm(due)).then(() => void (this.holdsUntil = 0));
  }

  private async warm(sources: LibraryArchive[]): Promise<void> {
    const inTurn = pLimit(INDEXES_AT_ONCE);
    const warming = sources.map((source) => inTurn(async () => this.known.has(source) && this.index(source)));
    // A real search meets the same fault, and reports it.
    for (const outcome of await Promise.allSettled(warming))
      if (outcome.status === 'rejected') this.log.debug({ err: outcome.reason }, 'A warm-up failed');
  }

  /** Opening an archive's own index takes memory, so it is taken on trust until a search. */
  private async index(source: LibraryArchive): Promise<void> {
    const isTrusted = await source.archive.findInNamespace('X', 'fulltext/xapian');
    const target = await this.searches.targetOf(source, isTrusted && true);
    if (target) await this.indexing.buildIfSmall(target);
  }
}
