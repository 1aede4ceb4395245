import { Injectable } from '@nestjs/common';
import type { Role } from '@postil/api-schema';
import {
  AccessEvents,
  Database,
  DomainError,
  type LayerPermission,
  type Transaction,
} from '@postil/server/platform';
import { childrenOf, copyToChildren } from './child-layers';
import { LayerAccess, noSuchLayer } from './layer-access';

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

/** Every change to a layer goes through here: lock, change, commit, announce. */
@Injectable()
export class LayerChanges {
  constructor(
    private readonly database: Database,
    private readonly events: AccessEvents,
    private readonly access: LayerAccess,
  ) {}

  /** The permission is checked again under the lock, since the actor may just have lost it. */
  by<T>(
    userId: string,
    layerId: string,
    permission: LayerPermission,
    change: (layer: LockedLayer, role: Role) => Promise<T>,
  ): Promise<T> {
    return this.apply(layerId, async (layer) =>
      change(layer, await this.access.require(userId, layerId, permission, layer.tx)),
    );
  }

  /** As `by`, for a change to the layer's title or members, which a child layer takes from its parent. */
  toGroup<T>(
    userId: string,
    layerId: string,
    permission: LayerPermission,
    change: (layer: LockedLayer, role: Role) => Promise<T>,
  ): Promise<T> {
    return this.by(userId, layerId, permission, (layer, role) => {
      if (!layer.parentId) return change(layer, role);
      throw new DomainError(
        'conflict',
        'A handout has the name and members of its group, so change them there.',
      );
    });
  }

  /** `lockFirst` takes the locks that come before a layer's, such as its class's. */
  async apply<T>(
    layerId: string,
    change: (layer: LockedLayer) => Promise<T>,
    lockFirst?: (tx: Transaction) => Promise<void>,
  ): Promise<T> {
    const [result, children] = await this.database.prisma.$transaction(async (tx) => {
      await lockFirst?.(tx);
      const layer = await lockLayer(tx, layerId);
      if (!layer) throw noSuchLayer();
      const before = await childrenOf(tx, layerId);
      const result = await change(layer);
      const children = new Set([...before, ...(await childrenOf(tx, layerId))]);
      if (children.size > 0) await copyToChildren(tx, layerId);
      return [result, children] as const;
    });
    for (const id of [layerId, ...children]) this.events.publish({ type: 'layer-changed', layerId: id });
    return result;
  }
}
