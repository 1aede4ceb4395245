import { isIPv6, type AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Server } from 'node:http';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { Settings } from '../settings/settings';

const isEveryInterface = (address: string): boolean => address === '0.0.0.0' || address === '::';

/** Where the listening server can be reached, each with no slash at its end. */
@Injectable()
export class Addresses {
  constructor(
    private readonly settings: Settings,
    private readonly host: HttpAdapterHost,
  ) {}

  /** From this machine. */
  local(): string {
    const { address } = this.bound();
    return this.url(isEveryInterface(address) ? '127.0.0.1' : address);
  }

  /** From other devices. Behind a proxy only the public URL is of any use to them. */
  shared(): string[] {
    if (this.settings.publicUrl) return [this.settings.publicUrl];
    if (this.settings.trustedProxies.length > 0) return [];
    const { address } = this.bound();
    if (!isEveryInterface(address)) return /^(127\.|::1$)/.test(address) ? [] : [this.url(address)];
    return Object.values(networkInterfaces())
      .flatMap((addresses) => addresses ?? [])
      .filter(({ family, internal }) => family === 'IPv4' && !internal)
      .map(({ address }) => this.url(address));
  }

  /** From wherever this request came. */
  seenBy({ protocol, host }: FastifyRequest): string {
    return this.settings.publicUrl ?? `${protocol}://${host}${this.settings.urlPrefix}`;
  }

  private bound(): AddressInfo {
    return (this.host.httpAdapter.getHttpServer() as Server).address() as AddressInfo;
  }

  private url(address: string): string {
    return `http://${isIPv6(address) ? `[${address}]` : address}:${this.bound().port}${this.settings.urlPrefix}`;
  }
}
