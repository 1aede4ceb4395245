import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { DocumentError } from '@postil/documents';
import { type Requester, TaskPool } from '@postil/heavy-work';
import {
  Article,
  byAnyWord,
  type Citation,
  NoSuchPlace,
  type Question,
  type RetrieveOptions,
} from '@postil/retrieval';
import type { LibraryArchive } from '@postil/server/library';
import { Settings } from '@postil/server/platform';
import { SearchService } from '@postil/server/search';
import { ZimError } from '@postil/zim';
import type { ReadingTasks } from './reading-tasks';

/** Without warm-up, a lesson's questions find the process and its articles still there. */
const IDLE_MS = 15 * 60_000;

/** Reads and ranks articles in a process, which starts with the first question, or its rehearsal. */
@Injectable()
export class ReadingService implements OnApplicationShutdown {
  private readonly pool: TaskPool<ReadingTasks>;
  private readonly firstSearches = new WeakMap<LibraryArchive, Promise<unknown>>();

  constructor(
    private readonly searches: SearchService,
    settings: Settings,
  ) {
    this.pool = new TaskPool({
      script: new URL('./reading-tasks.js', import.meta.url),
      atOnce: 2,
      // It may wait for search, for a model, and for an archive at a URL.
      timeMs: 120_000,
      memoryMb: 1024,
      idleMs: IDLE_MS,
      keepsOne: settings.warmUp,
      errors: [NoSuchPlace, ZimError, DocumentError],
    });
  }

  onApplicationShutdown(): void {
    this.pool.close();
  }

  start(): void {
    this.pool.warm();
  }

  /** After an archive has left the library. */
  closeFiles(): void {
    this.pool.retire();
  }

  async retrieve(
    requester: Requester,
    source: LibraryArchive,
    asked: Question,
    { limit, embed, onPartial }: RetrieveOptions & { onPartial?: () => void } = {},
  ): Promise<Citation[]> {
    const { location, version } = source;
    const search = byAnyWord((...search) => this.searches.searchOne(requester, source, ...search), onPartial);
    this.start();
    if (asked.path === undefined) await this.firstSearch(requester, source, asked);
    return this.pool.run(requester, 'retrieve', [{ location, version }, asked, limit, search, embed]);
  }

  /** Pays a first question's costs: starting both processes, opening the archive, and any index to build. */
  async rehearse(requester: Requester, source: LibraryArchive, path?: string): Promise<void> {
    await this.retrieve(requester, source, { path, question: `What is in ${source.summary.title}?` });
  }

  async article(
    requester: Requester,
    { location, version }: LibraryArchive,
    path: string,
  ): Promise<Article | undefined> {
    const text = await this.pool.run(requester, 'read', [{ location, version }, path]);
    return text && new Article(text);
  }

  /** Search has a process to start too, and perhaps an index to build. No turn at reading is held meanwhile. */
  private async firstSearch(
    { id }: Requester,
    source: LibraryArchive,
    { question }: Question,
  ): Promise<void> {
    const search = byAnyWord((...search) => this.searches.searchOne({ id }, source, ...search));
    if (!this.firstSearches.has(source))
      this.firstSearches.set(
        source,
        search(question, 1).catch(() => {}),
      );
    await this.firstSearches.get(source);
  }
}
