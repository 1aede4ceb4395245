import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  InviteRole,
  type AcceptedInvite,
  type Invite,
  type InvitePreview,
  type NewInvite,
  type Role,
} from '@postil/api-schema';
import { Admissions } from '@postil/server/accounts';
import { Database, DomainError, Settings, type Prisma, type Transaction } from '@postil/server/platform';
import { LayerAccess } from './layer-access';
import { LayerChanges } from './layer-changes';
import { outranks, roleOnAccepting } from './policy';

type Invitation = Prisma.InvitationGetPayload<{ include: { layer: true } }>;

// Nothing that looks like something else when copied from a blackboard. Sixteen make 79 bits.
const ALPHABET = '23456789abcdefghjkmnpqrstuvwxyz';
const CODE_LENGTH = 16;
const MAX_LIVE_INVITATIONS = 5000;

const newCode = (): string =>
  Array.from({ length: CODE_LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
const asStored = (typed: string): string => typed.toLowerCase().replace(/[\s-]/g, '');
const rolesBelow = (role: Role): InviteRole[] => InviteRole.options.filter((other) => outranks(role, other));
const unknownCode = (): DomainError =>
  new DomainError('not-found', 'This invitation does not exist, or was withdrawn.');

function present({ code, role, expiresAt }: Omit<Invitation, 'layer'>): Invite {
  return { code, role: InviteRole.parse(role), expiresAt: expiresAt.toISOString() };
}

/** One code serves any number of people until it expires or is withdrawn. */
@Injectable()
export class InvitationsService {
  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly access: LayerAccess,
    private readonly changes: LayerChanges,
    admissions: Admissions,
  ) {
    admissions.register(async (code) => {
      return (
        (await database.prisma.invitation.count({
          where: { code: asStored(code), expiresAt: { gt: new Date() } },
        })) > 0
      );
    });
  }

  create(userId: string, layerId: string, { role, expiresInHours }: NewInvite): Promise<Invite> {
    return this.changes.toGroup(
      userId,
      layerId,
      'layer:moderate',
      async ({ tx, kind, revision }, ownRole) => {
        if (kind === 'private')
          throw new DomainError('forbidden', 'Private notes cannot be shared, so make a group instead.');
        if ((await tx.handout.count({ where: { id: layerId, layer: { class: { isNot: null } } } })) > 0)
          throw new DomainError('conflict', 'Only the people in a class can read its handouts.');
        if (!outranks(ownRole, role))
          throw new DomainError('forbidden', 'Only the owner can invite moderators.');
        await tx.invitation.deleteMany({ where: { layerId, expiresAt: { lte: new Date() } } });
        if ((await tx.invitation.count({ where: { layerId } })) >= MAX_LIVE_INVITATIONS) {
          throw new DomainError(
            'conflict',
            `This group has ${MAX_LIVE_INVITATIONS} invitations, so withdraw one first.`,
          );
        }
        const expiresAt = new Date(Date.now() + expiresInHours * 3_600_000);
        return present(
          await tx.invitation.create({
            data: { code: newCode(), layerId, role, revision, expiresAt, createdBy: userId },
          }),
        );
      },
    );
  }

  /** Only those that the caller could have made: seeing a code is as good as making one. */
  async list(userId: string, layerId: string): Promise<Invite[]> {
    const role = await this.access.require(userId, layerId, 'layer:moderate');
    const invitations = await this.database.prisma.invitation.findMany({
      where: { layerId, role: { in: rolesBelow(role) }, expiresAt: { gt: new Date() } },
      orderBy: { revision: 'asc' },
    });
    return invitations.map(present);
  }

  revoke(userId: string, layerId: string, code: string): Promise<void> {
    return this.changes.by(userId, layerId, 'layer:moderate', async ({ tx }, role) => {
      const { count } = await tx.invitation.deleteMany({
        where: { layerId, code: asStored(code), role: { in: rolesBelow(role) } },
      });
      if (count === 0) throw unknownCode();
    });
  }

  async preview(code: string): Promise<InvitePreview> {
    const { layer, role } = await findLive(this.database.prisma, code);
    return { title: layer.title, work: layer.work, role: InviteRole.parse(role) };
  }

  async accept(userId: string, code: string): Promise<AcceptedInvite> {
    const { layerId } = await findLive(this.database.prisma, code);
    await this.changes.apply(layerId, async ({ tx, revision }) => {
      const where = { layerId_userId: { layerId, userId } };
      const past = await tx.membership.findUnique({ where });
      const isMember = past?.leftAt === null;
      // Read again under the lock, since it may just have been withdrawn.
      const role = roleOnAccepting(
        await findLive(tx, code),
        past ? { ...past, present: isMember } : undefined,
      );
      if (!role)
        throw new DomainError('forbidden', 'You were removed from this group, so you need a new invitation.');
      const { membersPerLayer } = this.settings.limits;
      if (!isMember && (await tx.membership.count({ where: { layerId, leftAt: null } })) >= membersPerLayer) {
        throw new DomainError('conflict', `This group is full, with ${membersPerLayer} members.`);
      }
      await tx.membership.upsert({
        where,
        create: { layerId, userId, role, joinedAt: revision },
        update: { role, leftAt: null },
      });
    });
    return { layerId };
  }
}

async function findLive(tx: Transaction, code: string): Promise<Invitation> {
  const invitation = await tx.invitation.findUnique({
    where: { code: asStored(code) },
    include: { layer: true },
  });
  if (!invitation) throw unknownCode();
  if (invitation.expiresAt <= new Date())
    throw new DomainError('gone', 'This invitation has expired, so ask for a new one.');
  return invitation;
}
