import { Injectable } from '@nestjs/common';
import type { Requester } from '@postil/heavy-work';
import { ReadingService } from '@postil/server/inference';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
import { SearchService } from '@postil/server/search';
import type { McpLibrary, McpArchive } from '../library';

@Injectable()
export class ServerLibrary {
  constructor(
    private readonly library: LibraryService,
    private readonly searches: SearchService,
    private readonly reading: ReadingService,
  ) {}

  for(requester: Requester): McpLibrary {
    const { searches, reading } = this;
    const readable = this.library.for(requester.userId);
    const held = ({ summary }: McpArchive): Promise<LibraryArchive> => readable.get(summary.name);
    return {
      async list() {
        const { archives, problems } = await readable.list();
        const found = await Promise.all(archives.map(({ name }) => readable.find(name)));
        return { archives: found.filter((each) => each !== undefined), problems };
      },
      search: async (source, query, options) =>
        searches.searchOne(requester, await held(source), query, options),
      article: async (source, path) => reading.article(requester, await held(source), path),
      passages: async (source, question, limit) =>
        reading.retrieve(requester, await held(source), { question }, { limit }),
      currentWork: (work) => this.library.workNames.current(work),
      // The server's folders are none of a user's business.
      pathOf: ({ summary }) => `${summary.name}.zim`,
    };
  }
}
