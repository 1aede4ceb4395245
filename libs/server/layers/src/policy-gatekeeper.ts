import { Injectable, type ExecutionContext } from '@nestjs/common';
import { SignedInGuard } from '@postil/server/accounts';
import {
  type ClassPermission,
  DomainError,
  type Gatekeeper,
  type Identity,
  type SignedInPermission,
} from '@postil/server/platform';
import { LayerAccess } from './layer-access';

/** Throws to refuse. `id` is the route's `:id`. */
type Check = (caller: Identity, id: string) => unknown;

/** Applies the policy to the permission that an HTTP handler declares. */
@Injectable()
export class PolicyGatekeeper implements Gatekeeper {
  private readonly checks: Partial<Record<SignedInPermission, Check>> = {
    user: () => {},
    admin: ({ admin }) => {
      if (!admin) throw new DomainError('forbidden', 'Only an admin of this server can do this.');
    },
    'layer:read': (caller, id) => this.access.require(caller.id, id, 'layer:read'),
    'layer:write': (caller, id) => this.access.require(caller.id, id, 'layer:write'),
    'layer:moderate': (caller, id) => this.access.require(caller.id, id, 'layer:moderate'),
    'layer:manage': (caller, id) => this.access.require(caller.id, id, 'layer:manage'),
  };

  constructor(
    private readonly signedIn: SignedInGuard,
    private readonly access: LayerAccess,
  ) {}

  /** Classes stand on layers, so they hand their rules in. */
  register(checks: Record<ClassPermission, Check>): void {
    Object.assign(this.checks, checks);
  }

  async admit(context: ExecutionContext, permission: SignedInPermission): Promise<void> {
    await this.signedIn.canActivate(context);
    const { user, params } = context.switchToHttp().getRequest<{ user: Identity; params: { id?: string } }>();
    const check = this.checks[permission];
    if (!check) throw new DomainError('forbidden', 'Nobody is allowed to do this.');
    await check(user, params.id ?? '');
  }
}
