import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Backlinks } from '@postil/api-schema';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { DomainError } from '@postil/server/platform';
import { SearchService } from '@postil/server/search';
import type { Item } from '@postil/zim';
import { LRUCache } from 'lru-cache';
import { Piscina } from 'piscina';
import type { BacklinksTask } from './backlinks-thread';

const MOST_PAGES = 500;
/** So few articles are all read in the time, and need no choosing. */
const READ_WHOLE = 1000;
const MOST_MENTIONS = MOST_PAGES;
/** Each takes a few seconds at most, so the last in line is answered before a client gives up. */
const MOST_WAITING = 4;
/** An answer that a busy moment cut short must not stand for ever. */
const REMEMBERED_MS = 3_600_000;
const RETRY_AFTER_SECONDS = 5;

/** Finds the pages that lead to a page, on one thread of its own. A class that asks about one page costs one search. */
@Injectable()
export class LinksService implements OnApplicationShutdown {
  private readonly answers = new LRUCache<string, Promise<Backlinks>>({ max: 200, ttl: REMEMBERED_MS });
  private readonly pool = new Piscina<BacklinksTask, Backlinks>({
    filename: new URL('./backlinks-thread.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: 30_000,
  });
  private waiting = 0;

  constructor(
    private readonly library: LibraryService,
    private readonly fullText: SearchService,
  ) {}

  backlinks(key: string, path: string): Promise<Backlinks> {
    return this.library.use(key, async (found) => {
      const page = await found.archive.findItem(path);
      if (!page) throw new DomainError('not-found', 'This page is not in the archive.');
      // Reading its pages would download much of an archive that is read in place.
      if (found.archive.source.remote) return { pages: [], complete: false };
      const cacheKey = `${found.version}/${page.index}`;
      const known = this.answers.get(cacheKey);
      if (known) return known;
      const answer = this.search(found, page);
      this.answers.set(cacheKey, answer);
      answer.catch(() => this.answers.delete(cacheKey));
      return answer;
    });
  }

  onApplicationShutdown(): Promise<void> {
    return this.pool.destroy();
  }

  private async mentioning(found: LibraryArchive, { title }: Item): Promise<string[]> {
    const { hits } = await this.fullText.search([found], title, { limit: MOST_MENTIONS, snippets: false });
    return hits.map(({ path }) => path);
  }

  private async search(found: LibraryArchive, page: Item): Promise<Backlinks> {
    if (this.waiting >= MOST_WAITING)
      throw new DomainError(
        'rate-limited',
        'The server is busy. Try again in a moment.',
        RETRY_AFTER_SECONDS,
      );
    this.waiting++;
    try {
      const likely = found.summary.articleCount > READ_WHOLE ? await this.mentioning(found, page) : [];
      const { pages, complete } = await this.pool.run({
        location: found.location,
        path: page.path,
        likely,
      });
      return { pages: pages.slice(0, MOST_PAGES), complete: complete && pages.length <= MOST_PAGES };
    } finally {
      this.waiting--;
    }
  }
}
