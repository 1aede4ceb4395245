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
import { SearchService } from '@postil/server/search';
import { ZimError } from '@postil/zim';
import type { ReadingTasks } from './reading-tasks';

/** Reads and ranks articles in a child process. */
@Injectable()
export class ReadingService implements OnApplicationShutdown {
  readonly processes = new TaskPool<ReadingTasks>({
    script: new URL('./reading-tasks.js', import.meta.url),
    atOnce: 2,
    // It may wait for search, for a model, and for an archive at a URL.
    timeMs: 120_000,
    memoryMb: 1024,
    // A lesson's questions find the process and its articles still there.
    idleMs: 5 * 60_000,
    errors: [NoSuchPlace, ZimError, DocumentError],
  });
  private readonly firstSearches = new WeakMap<LibraryArchive, Promise<unknown>>();

  constructor(private readonly searches: SearchService) {}

  onApplicationShutdown(): void {
    this.processes.close();
  }

  async retrieve(
    requester: Requester,
    source: LibraryArchive,
    asked: Question,
    { limit, embed, onPartial }: RetrieveOptions & { onPartial?: () => void } = {},
  ): Promise<Citation[]> {
    const { location, version } = source;
    const search = byAnyWord((...search) => this.searches.searchOne(requester, source, ...search), onPartial);
    if (asked.path === undefined) await this.firstSearch(requester, source, asked);
    return this.processes.run(requester, 'retrieve', [{ location, version }, asked, limit, search, embed]);
  }

  /** Pays a first question's costs: starting both processes, opening the archive, and any index to build. */
  async prepare(requester: Requester, source: LibraryArchive, path?: string): Promise<void> {
    await this.retrieve(requester, source, { path, question: `What is in ${source.summary.title}?` });
  }

  async article(
    requester: Requester,
    { location, version }: LibraryArchive,
    path: string,
  ): Promise<Article | undefined> {
    const text = await this.processes.run(requester, 'read', [{ location, version }, path]);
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
