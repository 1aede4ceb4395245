import { Injectable } from '@nestjs/common';
import type { Requester } from '@postil/heavy-work';
import { ReadingService } from '@postil/server/inference';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { SearchService } from '@postil/server/search';
import type { Shelf, Shelved } from '../shelf';

@Injectable()
export class LibraryShelf {
  constructor(
    private readonly library: LibraryService,
    private readonly searches: SearchService,
    private readonly reading: ReadingService,
  ) {}

  for(requester: Requester): Shelf {
    const { searches, reading } = this;
    const library = this.library.for(requester.userId);
    const held = ({ summary }: Shelved): Promise<LibraryArchive> => library.get(summary.name);
    return {
      async list() {
        const { archives, problems } = await library.list();
        const found = await Promise.all(archives.map(({ name }) => library.find(name)));
        return { archives: found.filter((each) => each !== undefined), problems };
      },
      search: async (shelved, query, options) =>
        searches.searchOne(requester, await held(shelved), query, options),
      article: async (shelved, path) => reading.article(requester, await held(shelved), path),
      passages: async (shelved, question, limit) =>
        reading.retrieve(requester, await held(shelved), { question }, { limit }),
      // The server's folders are none of a user's business.
      pathOf: ({ summary }) => `${summary.name}.zim`,
    };
  }
}
