import { Injectable } from '@nestjs/common';
import { Addresses, Settings } from '@postil/server/platform';
import { encodePath } from '@postil/zim';
import type { FastifyRequest } from 'fastify';

/** Addresses on this server, under its URL prefix. */
@Injectable()
export class Links {
  readonly root: string;

  constructor(
    settings: Settings,
    private readonly addresses: Addresses,
  ) {
    this.root = settings.urlPrefix;
  }

  content(name: string, path?: string): string {
    return `${this.root}/content/${encodeURIComponent(name)}${path === undefined ? '' : `/${encodePath(path)}`}`;
  }

  /** With scheme and host, since apps hand it to a downloader as it is. */
  download(request: FastifyRequest, name: string): string {
    return `${this.addresses.seenBy(request)}/download/${encodeURIComponent(name)}.zim`;
  }
}
