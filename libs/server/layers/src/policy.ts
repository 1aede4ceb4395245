import type { Role } from '@postil/api-schema';
import type { LayerPermission } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';

// Who may do what in a layer, for every way into the server. A server's admin has no special rights here.

/** A member's place in one layer. */
export interface Standing {
  role: Role;
  /** The ids of present and former members. */
  sidecars: string[];
  removedSidecars: string[];
}

const RANK: Record<Role, number> = { viewer: 0, editor: 1, moderator: 2, owner: 3 };

const NEEDS: Record<LayerPermission, { role: Role; refusal: string }> = {
  'layer:read': { role: 'viewer', refusal: 'You are not a member of this group.' },
  'layer:write': { role: 'editor', refusal: 'You can read this group but not write in it.' },
  'layer:moderate': { role: 'moderator', refusal: 'Only a moderator of this group can do this.' },
  'layer:manage': { role: 'owner', refusal: 'Only the owner of this group can do this.' },
};

/** People act on, invite and appoint only those below them. */
export function outranks(role: Role, other: Role): boolean {
  return RANK[role] > RANK[other];
}

/** Why someone with this role, or with none, lacks the permission. */
export function refusal(role: Role | undefined, permission: LayerPermission): string | undefined {
  if (!role) return NEEDS['layer:read'].refusal;
  return outranks(NEEDS[permission].role, role) ? NEEDS[permission].refusal : undefined;
}

/** Why this member may not write to the sidecar. */
export function writeRefusal(
  userId: string,
  standing: Pick<Standing, 'role' | 'removedSidecars'>,
  sidecar: string,
): string | undefined {
  if (sidecar !== userId && sidecar !== COMMONS) return "You cannot change someone else's notes.";
  // Someone whose notes were erased must not go on in the commons.
  const { removedSidecars } = standing;
  if (removedSidecars.includes(sidecar) || removedSidecars.includes(userId))
    return 'A moderator removed these notes from the group.';
  return refusal(standing.role, 'layer:write');
}

export interface PastMembership {
  role: Role;
  present: boolean;
  removedAt: number;
  demotedAt: number;
}

/**
 * The role that an invitation leaves someone with, or undefined if it does not admit them. A whole class knows
 * a code, so one made before a removal or a demotion does not undo it.
 */
export function roleOnAccepting(
  invitation: { role: Role; revision: number },
  past?: PastMembership,
): Role | undefined {
  if (!past) return invitation.role;
  if (!past.present && invitation.revision < past.removedAt) return undefined;
  if (!outranks(invitation.role, past.role)) return past.present ? past.role : invitation.role;
  return invitation.revision < Math.max(past.demotedAt, past.removedAt) ? past.role : invitation.role;
}
