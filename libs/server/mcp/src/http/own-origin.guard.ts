import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Origins } from '@postil/server/platform';
import type { FastifyRequest } from 'fastify';

/** The protocol has a server refuse other sites' pages, even when they hold a token. */
@Injectable()
export class OwnOrigin implements CanActivate {
  constructor(private readonly origins: Origins) {}

  canActivate(context: ExecutionContext): boolean {
    this.origins.require(context.switchToHttp().getRequest<FastifyRequest>().raw);
    return true;
  }
}
