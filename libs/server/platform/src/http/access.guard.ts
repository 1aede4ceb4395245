import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import type { TokenScope } from '@postil/api-schema';
import { DomainError } from '@postil/heavy-work';
import { sameSecret } from '../secrets';
import { Settings } from '../settings/settings';
import {
  Gatekeeper,
  identifyIfSignedIn,
  type Identity,
  PERMISSION,
  type Permission,
  READ_ONLY,
  scopeFor,
  type SignedInPermission,
  TOKEN_SCOPE,
} from './access';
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
      if (!this.library.isOpen) await this.admit(context, permission, 'user');
      Object.assign(request, { identify: () => identifyIfSignedIn(this.gatekeeper, context) });
      return true;
    }
    if (permission === 'metrics' && sameSecret(token, this.settings.metricsToken)) return true;
    await this.admit(context, permission, permission === 'metrics' ? 'admin' : permission);
    return true;
  }

  private async admit(
    context: ExecutionContext,
    declared: Permission,
    needed: SignedInPermission,
  ): Promise<void> {
    await this.gatekeeper.admit(context, needed);
    const { method, user } = context.switchToHttp().getRequest<FastifyRequest & { user: Identity }>();
    if (!user.scope) return;
    const scope =
      this.reflector.get<TokenScope | undefined>(TOKEN_SCOPE, context.getHandler()) ??
      scopeFor(declared, SAFE_METHODS.has(method));
    if (!scope) throw new DomainError('forbidden', 'A personal token cannot do this, so sign in.');
    if (scope === 'write' && user.scope !== 'write') throw new DomainError('forbidden', READ_ONLY);
  }
}
