import { Controller, Get, Param, Query, Req, Res } from '@nestjs/common';
import { BookQuery, BookReply, PagesQuery, PagesReply, ShelfQuery, ShelfReply } from '@postil/api-schema';
import { type Book, openDocuments, pageOfShelf, type ShelfPage, unlessUnreadable } from '@postil/documents';
import type { Requester } from '@postil/heavy-work';
import { Allow, DomainError, type Identify, Reader, RequestedBy, Returns } from '@postil/server/platform';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DocumentsService } from './documents.service';
import { LibraryService } from './library.service';

type PathRequest = FastifyRequest<{ Params: { '*': string } }>;

@Controller('api/library/:archive')
export class DocumentsController {
  constructor(
    private readonly library: LibraryService,
    private readonly documents: DocumentsService,
  ) {}

  @Get('document/*')
  @Allow('reader')
  document(
    @Reader() reader: Identify,
    @Param('archive') key: string,
    @Req() request: PathRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.library
      .for(reader)
      .use(key, (found) => this.documents.send(request, reply, found, request.params['*']));
  }

  @Get('parts/*')
  @Allow('reader')
  parts(
    @Reader() reader: Identify,
    @RequestedBy() requester: Requester,
    @Param('archive') key: string,
    @Req() request: PathRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.library
      .for(reader)
      .use(key, (found) => this.documents.sendParts(requester, request, reply, found, request.params['*']));
  }

  @Get('pages')
  @Allow('reader')
  @Returns(PagesReply)
  pages(
    @Reader() reader: Identify,
    @Param('archive') key: string,
    @Query({ schema: PagesQuery }) { path }: PagesQuery,
  ): Promise<(string | null)[]> {
    return this.library.for(reader).use(key, async ({ archive }) => {
      const documents = await openDocuments(archive);
      const found: (string | null)[] = [];
      for (const each of [path].flat())
        found.push((await unlessUnreadable(documents.find(each)))?.path ?? null);
      return found;
    });
  }

  @Get('shelf')
  @Allow('reader')
  @Returns(ShelfReply)
  shelf(
    @Reader() reader: Identify,
    @Param('archive') key: string,
    @Query({ schema: ShelfQuery }) { q, start, limit }: ShelfQuery,
  ): Promise<ShelfPage> {
    return this.library
      .for(reader)
      .use(key, async ({ archive }) =>
        pageOfShelf(await (await openDocuments(archive)).shelf(), q, start, limit),
      );
  }

  @Get('book')
  @Allow('reader')
  @Returns(BookReply)
  async book(
    @Reader() reader: Identify,
    @RequestedBy() requester: Requester,
    @Param('archive') key: string,
    @Query({ schema: BookQuery }) { path }: BookQuery,
  ): Promise<Book> {
    const book = await this.library
      .for(reader)
      .use(key, (found) => this.documents.book(requester, found, path));
    if (!book) throw new DomainError('not-found', 'This page is not part of a book.');
    return book;
  }
}
