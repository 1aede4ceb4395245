import { Controller, Delete, Get, HttpCode, Param, Put, Query } from '@nestjs/common';
import { SearchIndex, SearchQuery, SearchResults } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { type LibraryArchive, LibraryService } from '@postil/server/library';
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
    // Each work once, in its best edition, or every article would come as often as there are editions.
    const keys = archive ? [archive].flat() : (await this.library.list()).archives.map(({ work }) => work);
    return this.searcher.search(requester, await this.open(keys), q, options);
  }

  @Get('indexes')
  @Allow('admin')
  @Returns(SearchIndex.array())
  async indexes(): Promise<SearchIndex[]> {
    const { archives } = await this.library.list();
    return this.searcher.describe(await this.open(archives.map(({ name }) => name)));
  }

  @Put('indexes/:archive')
  @Allow('admin')
  @HttpCode(202)
  async build(@Param('archive') key: string): Promise<void> {
    await this.indexing.start(await this.library.get(key));
  }

  @Delete('indexes/:archive')
  @Allow('admin')
  @HttpCode(204)
  async drop(@Param('archive') key: string): Promise<void> {
    await this.indexing.drop(await this.library.get(key));
  }

  private async open(keys: string[]): Promise<LibraryArchive[]> {
    return [...new Set(await Promise.all(keys.map((key) => this.library.get(key))))];
  }
}
