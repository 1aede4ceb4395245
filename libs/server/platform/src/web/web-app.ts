import { Controller, Get, Module, Req, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DomainError } from '@postil/heavy-work';
import { Hooks } from '../hooks';
import { Allow } from '../http/access';
import { acceptedEncoding } from '../http/compression';
import { INDEX, WebFiles } from './web-files';

/** The page that the app frames around an archive's scripts. The empty list stops even the connections that a policy lets open. */
const ENCLOSURE = 'enclosure.html';
const ENCLOSURE_HEADERS = {
  'content-security-policy': "frame-ancestors 'self'",
  'connection-allowlist': '()',
};

/** Each hook may give an address to redirect to, for a path that is neither a route nor a file. It has no first slash. */
export class OtherAddresses extends Hooks<[path: string], string | undefined> {}

/** Answers every GET that no other route takes: with a file of the web app, or with its page for the app to route. */
@Controller()
@ApiExcludeController()
class WebAppController {
  constructor(
    private readonly files: WebFiles,
    private readonly otherAddresses: OtherAddresses,
  ) {}

  @Get('*')
  @Allow('anyone')
  async serve(@Req() request: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const name = request.url.slice(1).replace(/\?.*/, '') || INDEX;
    const wantsPage = !/^(api|sync|assets)(\/|$)/.test(name) && request.headers.accept?.includes('text/html');
    const own = await this.files.find(name);
    const elsewhere = own ? undefined : (await this.otherAddresses.run(name)).find(Boolean);
    if (elsewhere) return reply.redirect(elsewhere, 302);
    const file = own ?? (wantsPage ? await this.files.find(INDEX) : undefined);
    if (!file) throw new DomainError('not-found', 'There is nothing at this address.');

    reply.headers({
      etag: file.etag,
      vary: 'accept-encoding',
      // The build puts a hash of their content in the names of assets.
      'cache-control': name.startsWith('assets/') ? 'public, max-age=31536000, immutable' : 'no-cache',
      // The page carries the rest of its policy in a meta tag, which cannot say this.
      'content-security-policy': "frame-ancestors 'none'",
      ...(name === ENCLOSURE && ENCLOSURE_HEADERS),
    });
    if (request.headers['if-none-match']?.includes(file.etag)) return reply.status(304).send();

    const encoding = file.compressible ? acceptedEncoding(request, ['br', 'gzip']) : undefined;
    const content = await file.content(encoding);
    if (encoding) reply.header('content-encoding', encoding);
    return reply.type(file.type).send(content);
  }
}

@Module({ controllers: [WebAppController], providers: [WebFiles, OtherAddresses], exports: [OtherAddresses] })
export class WebAppModule {}
