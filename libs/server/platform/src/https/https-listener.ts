import { once } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import { createServer, type Server } from 'node:https';
import type { AddressInfo } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Log } from '../observability/log';
import type { HttpsSettings } from '../settings/https';
import { Settings } from '../settings/settings';
import { cannot } from '../system-error';
import type { Authority } from './authority';
import { type Credentials, readCredentials } from './credentials';

/** How soon a renewed certificate, or a new address from DHCP, is picked up. */
const REFRESH_MS = 60_000;

/** Serves the same routes and sockets over HTTPS, on a second port. HTTP stays, as devices keep their notes by address. */
@Injectable()
export class HttpsListener {
  /** Set when the server vouches for itself. */
  authority?: Authority;
  private server?: Server;
  private refresh?: NodeJS.Timeout;

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  get port(): number | undefined {
    return (this.server?.address() as AddressInfo | null | undefined)?.port;
  }

  async listen(plain: HttpServer): Promise<void> {
    const { https, host, dataDir } = this.settings;
    if (!https) return;
    if (!https.files) {
      this.authority = await (
        await import('./authority')
      ).Authority.open(join(dataDir, 'https'), https.names);
    }
    const { keepAliveTimeout, requestTimeout } = plain;
    const server = createServer({ ...(await this.credentials(https)), keepAliveTimeout, requestTimeout });
    server.on('request', (...exchange) => plain.emit('request', ...exchange));
    server.on(
      'upgrade',
      (request, socket, head) => plain.emit('upgrade', request, socket, head) || socket.destroy(),
    );
    await once(server.listen(https.port, host), 'listening').catch((error: unknown) => {
      throw cannot(`listen on ${host} port ${https.port}`, error);
    });
    this.server = server;
    this.refresh = setInterval(() => {
      this.credentials(https)
        .then((credentials) => server.setSecureContext(credentials))
        .catch((err: unknown) => this.log.warn({ err }, 'Keeping the old HTTPS certificate'));
    }, REFRESH_MS).unref();
  }

  /** Takes no more connections, and ends the open ones once `drained` settles. */
  async close(drained: () => Promise<void>): Promise<void> {
    clearInterval(this.refresh);
    this.server?.close();
    await drained().finally(() => this.server?.closeAllConnections());
  }

  private async credentials({ files, names }: HttpsSettings): Promise<Credentials> {
    if (!files) {
      const authority = this.authority!;
      const addresses = Object.values(networkInterfaces()).flatMap((each = []) =>
        each.map(({ address }) => address),
      );
      const machine = hostname().toLowerCase();
      const own = ['localhost', machine, `${machine.split('.')[0]}.local`, this.settings.host, ...addresses];
      const isPlain = (name: string): boolean => /^[a-z\d.:-]+$/.test(name);
      return authority.issue(
        [...new Set([...names, ...own])].filter((name) => isPlain(name) && authority.permits(name)),
      );
    }
    return readCredentials(files);
  }
}
