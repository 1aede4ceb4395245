import { createHash } from 'node:crypto';
import { Get, Param, Req, Res } from '@nestjs/common';
import { fileOf, openDocuments } from '@postil/documents';
import { ContentService, type LibraryArchive } from '@postil/server/library';
import { Allow, DomainError } from '@postil/server/platform';
import { encodePath, metadataItems } from '@postil/zim';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BooksService } from './books.service';
import { KiwixController } from './kiwix-routes';
import { Links } from './links';
import { Parameters } from './parameters';

export type PathRequest = FastifyRequest<{ Params: { name: string; '*'?: string } }>;

@KiwixController()
export class KiwixContentController {
  constructor(
    private readonly books: BooksService,
    private readonly content: ContentService,
    private readonly links: Links,
  ) {}

  @Get(['content/:name', 'content/:name/*'])
  @Allow('reader')
  async entry(@Req() request: PathRequest, @Res() reply: FastifyReply): Promise<void> {
    const { name, '*': path } = request.params;
    const standIn = await this.books.standIn(name);
    if (standIn) return void reply.status(302).redirect(this.links.content(standIn, path));
    return this.books.use(name, (from) => this.sendEntry(request, reply, from, false));
  }

  @Get('raw/:name/content/*')
  @Allow('reader')
  rawEntry(@Req() request: PathRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.books.use(request.params.name, (from) => this.sendEntry(request, reply, from, true));
  }

  @Get('raw/:name/meta/:key')
  @Allow('reader')
  metadata(
    @Param('key') key: string,
    @Req() request: PathRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.books.use(request.params.name, async (from) => {
      const item = (await metadataItems(from.archive)).get(key);
      if (!item) throw new DomainError('not-found', 'This archive has no such metadata.');
      await this.content.send(request, reply, from, { item, size: await from.archive.sizeOf(item) });
    });
  }

  @Get('random')
  @Allow('reader')
  async random(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const name = new Parameters(request).text('content') ?? '';
    const article = await this.books.use(name, async ({ archive }) =>
      (await openDocuments(archive)).random(),
    );
    if (!article) throw new DomainError('not-found', 'This archive has no articles.');
    void reply.status(302).redirect(this.links.content(name, article.path));
  }

  /** A page's links are relative, so it is sent only from its own path. The name stays as it was asked for. */
  private async sendEntry(
    request: PathRequest,
    reply: FastifyReply,
    from: LibraryArchive,
    raw: boolean,
  ): Promise<void> {
    const { name, '*': path } = request.params;
    if (!raw && path && fileOf(path) !== path && (await this.sendFromBook(request, reply, from, path)))
      return;
    const found = await this.content.find(from, path ?? '');
    if (found.item.path === path) return this.content.send(request, reply, from, found);
    void reply
      .status(302)
      .redirect(
        raw
          ? `${this.links.root}/raw/${encodeURIComponent(name)}/content/${encodePath(found.item.path)}`
          : this.links.content(name, found.item.path),
      );
  }

  /** Search leads to a page of a PDF or a chapter of an EPUB, which is no entry. False if the path is neither. */
  private async sendFromBook(
    request: PathRequest,
    reply: FastifyReply,
    from: LibraryArchive,
    path: string,
  ): Promise<boolean> {
    const document = await (await openDocuments(from.archive)).find(path);
    if (!document || (await from.archive.findEntry(path))) return false;
    if (document.kind === 'pdf') {
      void reply
        .status(302)
        .redirect(`${this.links.content(request.params.name, document.path)}#${document.fragment}`);
      return true;
    }
    const bytes = await document.read();
    await this.content.sendContent(request, reply, from, {
      version: `${from.version}-${createHash('sha1').update(bytes).digest('base64url')}`,
      path: document.path,
      mimeType: document.mimeType,
      size: bytes.length,
      read: async () => bytes,
      stream: (start, end) => bytes.subarray(start, end),
    });
    return true;
  }
}
