import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { DomainError } from '@postil/heavy-work';
import { sameSecret } from '../secrets';
import { Settings } from '../settings/settings';
import { Gatekeeper, identifyIfSignedIn, PERMISSION, type Permission } from './access';
import { bearerToken } from './headers';
import { LibraryAccess } from './library-access';
import { Origins } from './origins';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);

/** Stands before every route, and denies unless the handler's declared permission is met. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly reflector: Reflector,
    private readonly settings: Settings,
    private readonly origins: Origins,
    private readonly gatekeeper: Gatekeeper,
    private readonly library: LibraryAccess,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const permission = this.reflector.get<Permission | undefined>(PERMISSION, context.getHandler());
    if (!permission) throw new DomainError('forbidden', 'Nobody is allowed to do this.');

    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const token = bearerToken(request.raw);
    // Signing in is checked too, or another site could sign a reader in to an account of its own.
    if (!SAFE_METHODS.has(request.method) && token === undefined) this.origins.require(request.raw);

    if (permission === 'anyone') return true;
    if (permission === 'reader') {
      if (!this.library.isOpen) await this.gatekeeper.admit(context, 'user');
      Object.assign(request, { identify: () => identifyIfSignedIn(this.gatekeeper, context) });
      return true;
    }
    if (permission === 'metrics' && sameSecret(token, this.settings.metricsToken)) return true;
    await this.gatekeeper.admit(context, permission === 'metrics' ? 'admin' : permission);
    return true;
  }
}
