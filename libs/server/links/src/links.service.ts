import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Backlinks } from '@postil/api-schema';
import { type ArchiveDocument, openDocuments } from '@postil/documents';
import { type Requester, SharedWork, TaskPool } from '@postil/heavy-work';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { DomainError } from '@postil/server/platform';
import { SearchService } from '@postil/server/search';
import { LRUCache } from 'lru-cache';
import type { LinkTasks } from './backlinks-tasks';

const MOST_PAGES = 500;
/** So few articles are all read in the time, and need no choosing. */
const READ_WHOLE = 1000;
const MOST_MENTIONS = MOST_PAGES;
/** An answer that a busy moment cut short must not stand for ever. */
const REMEMBERED_MS = 3_600_000;

/** Finds the pages that lead to a page. A class that asks about one page costs one search. */
@Injectable()
export class LinksService implements OnApplicationShutdown {
  private readonly answers = new LRUCache<string, Backlinks>({ max: 200, ttl: REMEMBERED_MS });
  private readonly searches = new SharedWork<Backlinks>();
  private readonly pool = new TaskPool<LinkTasks>({
    script: new URL('./backlinks-tasks.js', import.meta.url),
    atOnce: 2,
    // Each takes a few seconds at most, so the last in line is answered before a client gives up.
    waiting: 16,
    waitingEach: 3,
    timeMs: 60_000,
    memoryMb: 1024,
    idleMs: 30_000,
  });

  constructor(
    private readonly library: LibraryService,
    private readonly fullText: SearchService,
  ) {}

  backlinks(requester: Requester, key: string, path: string): Promise<Backlinks> {
    return this.library.for(requester.userId).use(key, async (found) => {
      const page = await (await openDocuments(found.archive)).find(path);
      if (!page) throw new DomainError('not-found', 'This page is not in the archive.');
      // Reading its pages would download much of an archive that is read in place.
      if (found.archive.source.remote) return { pages: [], complete: false };
      const cacheKey = `${found.version}/${page.path}`;
      return (
        this.answers.get(cacheKey) ??
        this.searches.run(cacheKey, requester, async (sharers) => {
          const answer = await this.search(sharers, found, page);
          this.answers.set(cacheKey, answer);
          return answer;
        })
      );
    });
  }

  onApplicationShutdown(): void {
    this.pool.close();
  }

  private async mentioning(
    requester: Requester,
    found: LibraryArchive,
    { title }: ArchiveDocument,
  ): Promise<string[]> {
    const { hits } = await this.fullText.search(requester, [found], title, {
      limit: MOST_MENTIONS,
      snippets: false,
    });
    return hits.map(({ path }) => path);
  }

  private search(requester: Requester, found: LibraryArchive, page: ArchiveDocument): Promise<Backlinks> {
    return this.pool.inTurn(requester, async (run) => {
      const likely =
        found.summary.articleCount > READ_WHOLE ? await this.mentioning(requester, found, page) : [];
      const { pages, complete } = (await run('backlinks', [
        { location: found.location, path: page.path, likely },
      ]))!;
      return { pages: pages.slice(0, MOST_PAGES), complete: complete && pages.length <= MOST_PAGES };
    });
  }
}
