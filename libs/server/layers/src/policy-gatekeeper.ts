import { Injectable, type ExecutionContext } from '@nestjs/common';
import { SignedInGuard } from '@postil/server/accounts';
import { DomainError, type Gatekeeper, type Identity, type LayerPermission } from '@postil/server/platform';
import { LayerAccess } from './layer-access';

/** Applies the policy to the permission that an HTTP handler declares. */
@Injectable()
export class PolicyGatekeeper implements Gatekeeper {
  constructor(
    private readonly signedIn: SignedInGuard,
    private readonly access: LayerAccess,
  ) {}

  async admit(context: ExecutionContext, permission: 'user' | 'admin' | LayerPermission): Promise<void> {
    await this.signedIn.canActivate(context);
    const { user, params } = context.switchToHttp().getRequest<{ user: Identity; params: { id?: string } }>();
    if (permission === 'user') return;
    if (permission !== 'admin') await this.access.require(user.id, params.id ?? '', permission);
    else if (!user.admin) throw new DomainError('forbidden', 'Only an admin of this server can do this.');
  }
}
