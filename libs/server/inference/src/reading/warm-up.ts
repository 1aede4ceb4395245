import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { SERVER } from '@postil/heavy-work';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { Log, Readiness, Settings } from '@postil/server/platform';
import { SearchService } from '@postil/server/search';
import pLimit from 'p-limit';
import { EngineChoice } from '../engines/engine-choice';
import { ReadingService } from './reading.service';

/** `/readyz` waits no longer than this, whatever the library holds. The rest is done while serving. */
const HOLD_READINESS_MS = 5000;
/** Of the archives that arrive together. The caches hold the articles of about this many questions. */
const MAX_REHEARSED = 12;
/** Enough to keep the index jobs busy. */
const INDEXES_AT_ONCE = 4;

/** Gets each archive ready for its first question as it enters the library. One at a URL is left alone. */
@Injectable()
export class WarmUp implements OnModuleDestroy {
  private known = new Set<LibraryArchive>();
  private work = Promise.resolve();
  private holdsUntil?: number;
  private isStopping = false;

  constructor(
    library: LibraryService,
    readiness: Readiness,
    settings: Settings,
    private readonly searches: SearchService,
    private readonly reading: ReadingService,
    private readonly choice: EngineChoice,
    private readonly log: Log,
  ) {
    if (!settings.warmUp) return;
    library.scanned.register(async (served) => this.follow(served));
    readiness.add('warm-up', () => performance.now() >= (this.holdsUntil ?? 0));
  }

  onModuleDestroy(): void {
    this.isStopping = true;
  }

  private follow(served: LibraryArchive[]): void {
    const local = new Set(served.filter(({ archive }) => !archive.source.remote));
    const hasLost = [...this.known].some((source) => !local.has(source));
    if (hasLost) for (const holder of [this.searches, this.reading]) holder.closeFiles();
    const due = [...local].filter((source) => hasLost || !this.known.has(source));
    this.known = local;
    // Only the first scan holds readiness, or a new archive would take a server out of its cluster.
    this.holdsUntil ??= performance.now() + (due.length > 0 ? HOLD_READINESS_MS : 0);
    if (due.length > 0)
      this.work = this.work.then(() => this.warm(due)).then(() => void (this.holdsUntil = 0));
  }

  private async warm(sources: LibraryArchive[]): Promise<void> {
    // Or a turn that was still waiting would start the process again after it has been ended.
    if (this.isStopping) return;
    const [indexing, rehearsing] = [pLimit(INDEXES_AT_ONCE), pLimit(1)];
    const isWanted = (source: LibraryArchive): boolean => !this.isStopping && this.known.has(source);
    const rehearse = async (source: LibraryArchive): Promise<void> => {
      const isSearchable = await indexing(() => isWanted(source) && this.searches.warm(source));
      // Searching a large archive that has no index would start a long job, so the trial keeps to one page.
      const path = isSearchable ? undefined : source.summary.mainPath;
      if (path !== null)
        await rehearsing(async () => isWanted(source) && this.reading.rehearse(SERVER, source, path));
    };
    const onlyIndex = (source: LibraryArchive): Promise<boolean> =>
      indexing(
        async () =>
          isWanted(source) && !(await this.searches.seemsIndexed(source)) && this.searches.warm(source),
      );
    this.reading.start();
    const outcomes = await Promise.allSettled([
      this.choice.offered(),
      ...sources.map((source, at) => (at < MAX_REHEARSED ? rehearse(source) : onlyIndex(source))),
    ]);
    // A real question meets the same fault, and reports it.
    for (const outcome of outcomes)
      if (outcome.status === 'rejected') this.log.debug({ err: outcome.reason }, 'A warm-up failed');
  }
}
