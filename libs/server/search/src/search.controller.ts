import { Controller, Delete, Get, HttpCode, Param, Put, Query } from '@nestjs/common';
import { SearchIndex, SearchQuery, SearchResults } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { type LibraryArchive, LibraryService, type ReaderLibrary } from '@postil/server/library';
import { Allow, RequestedBy, Returns } from '@postil/server/platform';
import { IndexingService } from './indexing.service';
import { SearchService } from './search.service';

@Controller('api/search')
export class SearchController {
  constructor(
    private readonly library: LibraryService,
    private readonly searcher: SearchService,
    private readonly indexing: IndexingService,
  ) {}

  @Get()
  @Allow('reader')
  @Returns(SearchResults)
  async search(
    @RequestedBy() requester: Requester,
    @Query({ schema: SearchQuery }) { q, archive, ...options }: SearchQuery,
  ): Promise<SearchResults> {
    const library = this.library.for(requester.userId);
    // Each work once, in its best edition, or every article would come as often as there are editions.
    const keys = archive ? [archive].flat() : (await library.list()).archives.map(({ work }) => work);
    return this.searcher.search(requester, await openAll(library, keys), q, options);
  }

  @Get('indexes')
  @Allow('admin')
  @Returns(SearchIndex.array())
  async indexes(): Promise<SearchIndex[]> {
    const { archives } = await this.library.list();
    return this.searcher.describe(
      await openAll(
        this.library,
        archives.map(({ name }) => name),
      ),
    );
  }

  @Put('indexes/:archive')
  @Allow('admin')
  @HttpCode(202)
  async build(@Param('archive') key: string): Promise<void> {
    const source = await this.library.get(key);
    await this.indexing.start((await this.searcher.targetOf(source)) ?? { source, scope: 'all' });
  }

  @Delete('indexes/:archive')
  @Allow('admin')
  @HttpCode(204)
  async drop(@Param('archive') key: string): Promise<void> {
    await this.indexing.drop(await this.library.get(key));
  }
}

const openAll = async (library: Pick<ReaderLibrary, 'get'>, keys: string[]): Promise<LibraryArchive[]> => [
  ...new Set(await Promise.all(keys.map((key) => library.get(key)))),
];
