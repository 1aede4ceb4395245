import type { Role } from '@postil/api-schema';
import type { Transaction } from '@postil/server/platform';
import { childrenOf, copyToChildren } from './child-layers';

export interface LockedLayer {
  tx: Transaction;
  kind: 'private' | 'group';
  parentId: string | null;
  /** The revision that this change makes. */
  revision: number;
}

/** Takes the layer's row lock, which puts its changes in one order. The log has a lock of its own. */
export async function lockLayer(tx: Transaction, id: string): Promise<LockedLayer | undefined> {
  const [layer] = await tx.layer.updateManyAndReturn({ where: { id }, data: { revision: { increment: 1 } } });
  return layer && { tx, kind: layer.kind, parentId: layer.parentId, revision: layer.revision };
}

/**
 * The changes to layers in one transaction, for a feature that decides their members, as a class does. It checks no
 * permission: the feature does. Change several layers in the order of their ids, or two batches may deadlock.
 */
export class LayerBatch {
  /** To be announced after the commit. */
  readonly changed = new Set<string>();

  constructor(readonly tx: Transaction) {}

  /** Locks a layer, changes it, and has its children follow. Undefined if there is no such layer. */
  async change<T>(id: string, work: (layer: LockedLayer) => Promise<T>): Promise<{ result: T } | undefined> {
    const { tx } = this;
    const layer = await lockLayer(tx, id);
    if (!layer) return undefined;
    const before = await childrenOf(tx, id);
    const result = await work(layer);
    const children = [...before, ...(await childrenOf(tx, id))];
    if (children.length > 0) await copyToChildren(tx, id);
    for (const each of [id, ...children]) this.changed.add(each);
    return { result };
  }

  async createGroup(work: string, title: string, members: { userId: string; role: Role }[]): Promise<string> {
    const memberships = { createMany: { data: members } };
    return (await this.tx.layer.create({ data: { work, title, kind: 'group', memberships } })).id;
  }

  /** Leaves alone a layer that has another title than `from`. */
  async rename(id: string, from: string, title: string): Promise<void> {
    await this.change(id, ({ tx }) => tx.layer.updateMany({ where: { id, title: from }, data: { title } }));
  }

  /** A present member among `editors` keeps their role, and so does the owner. */
  async admit(layerId: string, editors: string[], moderators: string[]): Promise<void> {
    await this.change(layerId, async ({ tx, revision: joinedAt }) => {
      const data = [
        ...editors.map((userId) => ({ layerId, userId, joinedAt, role: 'editor' as const })),
        ...moderators.map((userId) => ({ layerId, userId, joinedAt, role: 'moderator' as const })),
      ];
      await tx.membership.createMany({ data, skipDuplicates: true });
      await tx.membership.updateMany({
        where: { layerId, userId: { in: editors }, leftAt: { not: null } },
        data: { role: 'editor', leftAt: null },
      });
      await tx.membership.updateMany({
        where: { layerId, userId: { in: moderators }, role: { not: 'owner' } },
        data: { role: 'moderator', leftAt: null },
      });
    });
  }

  /** Brings back those who left. Someone who was removed stays out. */
  async readmit(layerId: string, userIds: string[]): Promise<void> {
    const where = { layerId, userId: { in: userIds }, leftAt: { not: null }, removedAt: 0 };
    if ((await this.tx.membership.count({ where })) === 0) return;
    await this.change(layerId, ({ tx }) => tx.membership.updateMany({ where, data: { leftAt: null } }));
  }

  /** The person's notes stay, under their name. If they own the layer, it passes to `heirId`. */
  async remove(layerId: string, userId: string, heirId: string): Promise<void> {
    await this.change(layerId, async ({ tx, revision }) => {
      const where = { layerId, userId };
      const owned = await tx.membership.updateMany({
        where: { ...where, role: 'owner' },
        data: { role: 'moderator' },
      });
      if (owned.count > 0)
        await tx.membership.updateMany({
          where: { layerId, userId: heirId },
          data: { role: 'owner', leftAt: null },
        });
      await tx.membership.updateMany({ where, data: { leftAt: new Date(), removedAt: revision } });
      await withdrawInvitations(tx, layerId, userId);
    });
  }
}

/** Someone who is no longer trusted to invite must not keep a way in for a second account. */
export async function withdrawInvitations(
  tx: Transaction,
  layerId: string,
  createdBy: string,
): Promise<void> {
  await tx.invitation.deleteMany({ where: { layerId, createdBy } });
}
