import { Get, Param, Req, Res } from '@nestjs/common';
import { ContentService } from '@postil/server/library';
import { Allow, DomainError } from '@postil/server/platform';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Book, FAVICON_SIZE, illustrationType } from '../book';
import { BooksService } from '../books.service';
import { KiwixController, QueryNames } from '../kiwix-routes';
import { sendXml } from '../markup';
import { Parameters } from '../parameters';
import { CatalogService } from './catalog.service';
import { ACQUISITION, ENTRY, NAVIGATION, OPENSEARCH } from './feeds';
import { FILTERS } from './select-books';

const SELECTION = [...FILTERS, 'sort', 'order', 'start', 'count'];

@KiwixController('catalog')
export class CatalogController {
  constructor(
    private readonly catalog: CatalogService,
    private readonly books: BooksService,
    private readonly content: ContentService,
  ) {}

  @Get('v2/root.xml')
  @Allow('reader')
  root(@Res() reply: FastifyReply): void {
    sendXml(reply, NAVIGATION, this.catalog.root());
  }

  @Get('v2/searchdescription.xml')
  @Allow('reader')
  searchDescription(@Res() reply: FastifyReply): void {
    sendXml(reply, OPENSEARCH, this.catalog.searchDescription('v2/entries'));
  }

  @Get('v2/entries')
  @Allow('reader')
  @QueryNames(SELECTION)
  async entries(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    sendXml(reply, ACQUISITION, await this.catalog.entries(request, 'v2/entries'));
  }

  @Get('v2/partial_entries')
  @Allow('reader')
  @QueryNames(SELECTION)
  async partialEntries(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    sendXml(reply, ACQUISITION, await this.catalog.entries(request, 'v2/partial_entries', { partial: true }));
  }

  @Get('v2/entry/:id')
  @Allow('reader')
  async entry(
    @Param('id') id: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    sendXml(reply, ENTRY, this.catalog.entry(request, await this.book(id), true));
  }

  @Get('v2/categories')
  @Allow('reader')
  async categories(@Res() reply: FastifyReply): Promise<void> {
    sendXml(reply, NAVIGATION, await this.catalog.categories());
  }

  @Get('v2/languages')
  @Allow('reader')
  async languages(@Res() reply: FastifyReply): Promise<void> {
    sendXml(reply, NAVIGATION, await this.catalog.languages());
  }

  @Get(['v2/illustration/:id', 'v2/illustration/:id/*'])
  @Allow('reader')
  @QueryNames(['size'])
  async illustration(
    @Param('id') id: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const book = await this.book(id);
    const found = book.illustrations.get(new Parameters(request).integer('size') ?? FAVICON_SIZE);
    if (!found) throw new DomainError('not-found', 'This archive has no illustration of that size.');
    const item = { ...found, mimeType: illustrationType(found) };
    await this.content.send(request, reply, book, { item, size: await book.archive.sizeOf(item) });
  }

  @Get(['', 'root.xml'])
  @Allow('reader')
  async legacyRoot(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    sendXml(reply, ACQUISITION, await this.catalog.entries(request, 'root.xml', { defaultCount: -1 }));
  }

  @Get('search')
  @Allow('reader')
  @QueryNames(SELECTION)
  async legacySearch(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    sendXml(reply, ACQUISITION, await this.catalog.entries(request, 'search'));
  }

  @Get('searchdescription.xml')
  @Allow('reader')
  legacySearchDescription(@Res() reply: FastifyReply): void {
    sendXml(reply, OPENSEARCH, this.catalog.searchDescription('search'));
  }

  private book(id: string): Promise<Book> {
    return this.books.use(id.replace(/^urn:uuid:/, ''), (found) => this.books.describe(found));
  }
}
