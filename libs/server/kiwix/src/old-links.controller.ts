import { Get, Req, Res } from '@nestjs/common';
import { Allow, DomainError, LibraryAccess, OtherAddresses } from '@postil/server/platform';
import { encodePath, findPage } from '@postil/zim';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BooksService } from './books.service';
import type { PathRequest } from './content.controller';
import { KiwixController } from './kiwix-routes';
import { Links } from './links';
import { markup } from './markup';
import { sendPage } from './pages';
import { Parameters } from './parameters';

/** The server never sees what follows the #, so the browser asks again with that as a path. */
const FORWARD = `location.replace(location.hash.length > 1 ? 'viewer/' + location.hash.slice(1) : './')`;
/** The shape of the web app's own first segments, such as `notebook` and `sign-in`. */
const APP_SEGMENT = /^[a-z-]*$/;

/** Addresses that kiwix-serve gave out, and that people have bookmarked. */
@KiwixController()
export class OldLinksController {
  constructor(
    private readonly books: BooksService,
    private readonly links: Links,
    private readonly access: LibraryAccess,
    otherAddresses: OtherAddresses,
  ) {
    otherAddresses.register((path) => this.contentAddress(path).catch(() => undefined));
  }

  @Get('viewer')
  @Allow('anyone')
  viewer(@Res() reply: FastifyReply): void {
    sendPage(reply, 'Postil', markup`<noscript><a href="./">Go to the library</a></noscript>`, FORWARD);
  }

  @Get(['viewer/:name', 'viewer/:name/*'])
  @Allow('reader')
  async openInReader(@Req() request: PathRequest, @Res() reply: FastifyReply): Promise<void> {
    const { name, '*': path } = request.params;
    const { root } = this.links;
    if (name === 'search' && path === undefined)
      return void reply.status(302).redirect(`${root}/search${new Parameters(request).with()}`);
    const own =
      (await this.books.standIn(name)) ?? (await this.books.use(name, async ({ summary }) => summary.name));
    void reply.status(302).redirect(`${root}/read/${encodeURIComponent(own)}/${encodePath(path ?? '')}`);
  }

  @Get('catch/external')
  @Allow('anyone')
  external(@Req() request: FastifyRequest, @Res() reply: FastifyReply): void {
    const url = URL.parse(new Parameters(request).text('source') ?? '');
    if (!url || !/^https?:$/.test(url.protocol))
      throw new DomainError('not-found', '"source" must be a web address.');
    const body = markup`<h1>This link leaves the library</h1><p>It needs the internet: <a href="${url.href}" rel="noreferrer">${url.href}</a></p>`;
    sendPage(reply, 'External link', body);
  }

  /** Before `/content`, an archive's name came first. An archive that is named like a screen does not hide it. */
  private async contentAddress(encoded: string): Promise<string | undefined> {
    const [name = '', ...rest] = encoded.split('/').map(decodeURIComponent);
    const path = rest.length > 0 ? rest.join('/') : undefined;
    const address = this.links.content(name, path);
    const mayBeScreen = APP_SEGMENT.test(name);
    // Whether a closed library has an archive is told only after signing in.
    if (!this.access.isOpen) return mayBeScreen ? undefined : address;
    if (mayBeScreen && !path) return undefined;
    const found = await this.books.find(name);
    if (!found && !mayBeScreen && (await this.books.standIn(name))) return address;
    return found && (!mayBeScreen || (await findPage(found.archive, path!))) ? address : undefined;
  }
}
