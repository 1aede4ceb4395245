import { Injectable } from '@nestjs/common';
import type { Article, Citation } from '@postil/retrieval';
import { ReadingService } from '@postil/server/inference';
import { LibraryService } from '@postil/server/library';
import { SearchService } from '@postil/server/search';
import type { Item } from '@postil/zim';
import type { Hits, Searching, Shelf, Shelved } from '../shelf';

@Injectable()
export class LibraryShelf implements Shelf {
  constructor(
    private readonly library: LibraryService,
    private readonly searches: SearchService,
    private readonly reading: ReadingService,
  ) {}

  async list(): ReturnType<Shelf['list']> {
    const { archives, problems } = await this.library.list();
    const found = await Promise.all(archives.map(({ name }) => this.library.find(name)));
    return { archives: found.filter((each) => each !== undefined), problems };
  }

  async search({ summary }: Shelved, query: string, options: Searching): Promise<Hits> {
    return this.searches.searchOne(await this.library.get(summary.name), query, options);
  }

  async article({ summary }: Shelved, item: Item): Promise<Article> {
    return this.reading.article(await this.library.get(summary.name), item);
  }

  async passages({ summary }: Shelved, question: string, limit: number): Promise<Citation[]> {
    return this.reading.retrieve(await this.library.get(summary.name), { question }, { limit });
  }

  /** The server's folders are none of a user's business. */
  pathOf({ summary }: Shelved): string {
    return `${summary.name}.zim`;
  }
}
