import { Injectable } from '@nestjs/common';
import type { Role } from '@postil/api-schema';
import { AccountErasers } from '@postil/server/accounts';
import { DomainError, type AccessEvent, type Prisma, type Transaction } from '@postil/server/platform';
import { childrenOf, copyToChildren } from './child-layers';
import { classesHolding } from './class-hold';
import { lockLayer, withdrawInvitations } from './layer-batch';
import { LayerChanges } from './layer-changes';
import { outranks, refusal } from './policy';
import { SidecarErasers } from './sidecar-erasers';

const notAMember = (): DomainError => new DomainError('not-found', 'That person is not in this group.');

async function update(
  tx: Transaction,
  layerId: string,
  userId: string,
  data: Prisma.MembershipUpdateInput,
): Promise<void> {
  await tx.membership.update({ where: { layerId_userId: { layerId, userId } }, data });
}

/** A group has exactly one owner at all times. */
@Injectable()
export class MembersService {
  constructor(
    private readonly changes: LayerChanges,
    private readonly erasers: SidecarErasers,
    accountErasers: AccountErasers,
  ) {
    accountErasers.register((tx, userId) => this.eraseEverywhere(tx, userId));
  }

  setRole(actorId: string, layerId: string, userId: string, role: Role): Promise<void> {
    return this.changes.toGroup(actorId, layerId, 'layer:moderate', async ({ tx, revision }, actorRole) => {
      const member = await tx.membership.findFirst({ where: { layerId, userId, leftAt: null } });
      if (!member) throw notAMember();
      if (member.role === role) return;
      if (member.role === 'owner' && actorId === userId) {
        throw new DomainError('conflict', 'Make someone else the owner first.');
      }
      if (actorRole !== 'owner' && !(outranks(actorRole, member.role) && outranks(actorRole, role))) {
        throw new DomainError('forbidden', 'Only the owner can appoint moderators or change their roles.');
      }
      if (role === 'owner') await update(tx, layerId, actorId, { role: 'moderator' });
      await update(
        tx,
        layerId,
        userId,
        outranks(member.role, role) ? { role, demotedAt: revision } : { role },
      );
      if (refusal(role, 'layer:moderate')) await withdrawInvitations(tx, layerId, userId);
    });
  }

  /** The person's notes stay, under their name. */
  remove(actorId: string, layerId: string, userId: string): Promise<void> {
    if (actorId === userId) return this.leave(userId, layerId);
    return this.changes.toGroup(actorId, layerId, 'layer:moderate', async ({ tx, revision }, actorRole) => {
      // Former members too, or leaving a moment earlier would dodge a removal.
      const member = await tx.membership.findFirst({ where: { layerId, userId } });
      if (!member) throw notAMember();
      if (!outranks(actorRole, member.role)) {
        throw new DomainError('forbidden', 'A moderator cannot remove the owner or another moderator.');
      }
      await update(tx, layerId, userId, { leftAt: member.leftAt ?? new Date(), removedAt: revision });
      await withdrawInvitations(tx, layerId, userId);
    });
  }

  private leave(userId: string, layerId: string): Promise<void> {
    return this.changes.toGroup(userId, layerId, 'layer:read', async ({ tx }, role) => {
      if ((await classesHolding(tx, [layerId], userId)).size > 0)
        throw new DomainError('conflict', 'This group belongs to your class, so you cannot leave it.');
      if (role === 'owner') {
        throw new DomainError(
          'conflict',
          'Make someone else the owner before you leave, or delete the group.',
        );
      }
      await update(tx, layerId, userId, { leftAt: new Date() });
    });
  }

  /** An owner's group passes to its highest member, the longest-standing among equals, or goes if nobody is left. */
  private async eraseEverywhere(tx: Transaction, userId: string): Promise<AccessEvent[]> {
    const memberships = await tx.membership.findMany({
      where: { userId },
      include: { layer: true },
      orderBy: { layerId: 'asc' },
    });
    for (const { layerId, layer } of memberships) {
      if (layer.parentId || !(await lockLayer(tx, layerId))) continue;
      const heir = await tx.membership.findFirst({
        where: { layerId, leftAt: null, userId: { not: userId } },
        orderBy: [{ role: 'desc' }, { joinedAt: 'asc' }],
      });
      if (heir) {
        await update(tx, layerId, heir.userId, { role: 'owner' });
        await copyToChildren(tx, layerId);
        for (const id of [layerId, ...(await childrenOf(tx, layerId))])
          await this.erasers.remove(tx, id, userId);
      } else {
        await this.erasers.deleteLayer(tx, layerId);
      }
    }
    return memberships.map(({ layerId }) => ({ type: 'layer-changed', layerId }));
  }
}
