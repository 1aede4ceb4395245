import type { IncomingMessage } from 'node:http';
import proxyAddr from '@fastify/proxy-addr';
import { Injectable } from '@nestjs/common';
import { DomainError } from '@postil/heavy-work';
import { Settings } from '../settings/settings';
import { isFromAppShell } from './app-shell';

/** Tells our own pages from other sites', whose requests a browser would also send the cookie with. */
@Injectable()
export class Origins {
  private readonly isProxy: (address: string, hop: number) => boolean;

  constructor(private readonly settings: Settings) {
    this.isProxy = proxyAddr.compile(settings.trustedProxies);
  }

  allows(request: IncomingMessage): boolean {
    const { origin, 'sec-fetch-site': site } = request.headers;
    if (origin !== undefined && this.settings.allowedOrigins.includes(origin)) return true;
    if (isFromAppShell(request)) return true;
    // Browsers vouch for this over HTTPS only, and then it holds whatever a proxy did to Host.
    if (site !== undefined) return site === 'same-origin' || site === 'none';
    // A browser names the origin of every write and socket, so this is some other program.
    if (origin === undefined) return true;
    const page = URL.parse(origin);
    return page !== null && page.host === URL.parse(`${page.protocol}//${this.hostOf(request)}`)?.host;
  }

  require(request: IncomingMessage): void {
    if (!this.allows(request)) throw new DomainError('forbidden', 'This request came from another site.');
  }

  private hostOf({ headers, socket }: IncomingMessage): string {
    const forwarded = this.isProxy(socket.remoteAddress ?? '', 0) ? headers['x-forwarded-host'] : undefined;
    return forwarded?.toString().split(',').at(-1)?.trim() ?? headers.host ?? '';
  }
}
