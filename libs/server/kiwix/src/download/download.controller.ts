import { Get, Param, Req, Res } from '@nestjs/common';
import { type LibraryArchive, Popularity, sendBytes } from '@postil/server/library';
import { Allow, attachment, DomainError, withDeadline } from '@postil/server/platform';
import { readChunks } from '@postil/zim';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BooksService } from '../books.service';
import { METALINK } from '../catalog/feeds';
import { KiwixController } from '../kiwix-routes';
import { Links } from '../links';
import { markup, sendXml } from '../markup';
import { Checksums } from './checksums';

/** A large archive takes minutes to hash. Until then its metalink has only its size and address. */
const HASH_WAIT_MS = 8000;

@KiwixController('download')
export class DownloadController {
  constructor(
    private readonly books: BooksService,
    private readonly checksums: Checksums,
    private readonly popularity: Popularity,
    private readonly links: Links,
  ) {}

  /** `NAME.zim`, which is one file even where the library has it in parts, or `NAME.zim.meta4`. */
  @Get(':file')
  @Allow('reader')
  download(
    @Param('file') file: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const [, name = '', metalink] = /^(.+)\.zim(\.meta4)?$/s.exec(file) ?? [];
    return this.books.use(name, async (from) => {
      if (from.archive.source.remote)
        throw new DomainError(
          'not-found',
          'This archive is read from another server, and is not here to download.',
        );
      await (metalink ? this.sendMetalink(request, reply, from) : this.sendFile(request, reply, from));
    });
  }

  private async sendFile(
    request: FastifyRequest,
    reply: FastifyReply,
    { archive, summary, version }: LibraryArchive,
  ): Promise<void> {
    const { source } = archive;
    await source.assertUnchanged?.();
    if (request.method === 'GET' && !request.headers.range) this.popularity.count(summary.work);
    reply.headers({
      'content-type': 'application/x-zim',
      'content-disposition': attachment(`${summary.name}.zim`),
      'access-control-expose-headers': 'content-range, etag, accept-ranges',
    });
    sendBytes(request, reply, {
      size: source.size,
      etag: `"${version}"`,
      read: (start, end) => readChunks(source, start, end),
    });
  }

  private async sendMetalink(
    request: FastifyRequest,
    reply: FastifyReply,
    from: LibraryArchive,
  ): Promise<void> {
    const { name, sizeBytes } = from.summary;
    const hashes = await withDeadline(this.checksums.of(from), HASH_WAIT_MS).catch(() => undefined);
    const checks =
      hashes &&
      markup`
    <hash type="sha-256">${hashes.sha256}</hash>
    <pieces length="${hashes.pieceBytes}" type="sha-1">${hashes.pieces.map((piece) => markup`<hash>${piece}</hash>`)}</pieces>`;
    const metalink = markup`<metalink xmlns="urn:ietf:params:xml:ns:metalink">
  <generator>Postil</generator>
  <file name="${name}.zim">
    <size>${sizeBytes}</size>${checks}
    <url priority="1">${this.links.download(request, name)}</url>
  </file>
</metalink>`;
    sendXml(reply, METALINK, metalink);
  }
}
