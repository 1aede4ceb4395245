import { Controller, Get, Param, Query, Req, Res } from '@nestjs/common';
import { ArchiveSummary, Library, Suggestion, SuggestQuery } from '@postil/api-schema';
import { openDocuments } from '@postil/documents';
import { Allow, DomainError, type Identify, Reader, Returns } from '@postil/server/platform';
import { findIllustration } from '@postil/zim';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ContentService } from './content.service';
import { KnownEditions } from './known-editions';
import { LibraryService } from './library.service';
import { notInLibrary } from './reader-library';

@Controller('api/library')
export class LibraryController {
  constructor(
    private readonly library: LibraryService,
    private readonly content: ContentService,
    private readonly known: KnownEditions,
  ) {}

  /** The same for every reader. Handouts are listed at `/api/handouts`. */
  @Get()
  @Allow('reader')
  @Returns(Library)
  list(): Promise<Library> {
    return this.library.list();
  }

  @Get(':archive')
  @Allow('reader')
  @Returns(ArchiveSummary)
  async summary(@Reader() reader: Identify, @Param('archive') key: string): Promise<ArchiveSummary> {
    return (await this.library.for(reader).get(key)).summary;
  }

  /** The edition that its work opens in, also for one that has been deleted. */
  @Get(':archive/current')
  @Allow('reader')
  @Returns(ArchiveSummary)
  async current(@Param('archive') key: string): Promise<ArchiveSummary> {
    const found = (await this.library.find(key)) ?? (await this.known.standIn(key));
    if (!found) throw notInLibrary();
    const { work } = found.summary;
    return ((await this.library.all()).find(({ summary }) => summary.work === work) ?? found).summary;
  }

  @Get(':archive/content/*')
  @Allow('reader')
  entry(
    @Reader() reader: Identify,
    @Param('archive') key: string,
    @Req() request: FastifyRequest<{ Params: { '*': string } }>,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.library
      .for(reader)
      .use(key, (found) => this.content.sendPath(request, reply, found, request.params['*']));
  }

  @Get(':archive/illustration')
  @Allow('reader')
  illustration(
    @Reader() reader: Identify,
    @Param('archive') key: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.library.for(reader).use(key, async (found) => {
      const item = await findIllustration(found.archive);
      if (!item) throw new DomainError('not-found', 'This archive has no cover.');
      await this.content.send(request, reply, found, { item, size: await found.archive.sizeOf(item) });
    });
  }

  @Get(':archive/suggest')
  @Allow('reader')
  @Returns(Suggestion.array())
  suggest(
    @Reader() reader: Identify,
    @Param('archive') key: string,
    @Query({ schema: SuggestQuery }) { q, limit }: SuggestQuery,
  ): Promise<Suggestion[]> {
    return this.library
      .for(reader)
      .use(key, async ({ archive }) => (await openDocuments(archive)).suggest(q, limit));
  }

  @Get(':archive/random')
  @Allow('reader')
  @Returns(Suggestion)
  async random(@Reader() reader: Identify, @Param('archive') key: string): Promise<Suggestion> {
    const article = await this.library
      .for(reader)
      .use(key, async ({ archive }) => (await openDocuments(archive)).random());
    if (!article) throw new DomainError('not-found', 'This archive has no articles.');
    return article;
  }
}
