import { Injectable } from '@nestjs/common';
import type { Role } from '@postil/api-schema';
import { AccessEvents, Database, DomainError, type LayerPermission } from '@postil/server/platform';
import { LayerAccess, noSuchLayer } from './layer-access';
import { LayerBatch, type LockedLayer } from './layer-batch';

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

  apply<T>(layerId: string, change: (layer: LockedLayer) => Promise<T>): Promise<T> {
    return this.inBatch(async (batch) => {
      const changed = await batch.change(layerId, change);
      if (!changed) throw noSuchLayer();
      return changed.result;
    });
  }

  /** One transaction. Locks that come before a layer's, such as its class's, are for `work` to take first. */
  async inBatch<T>(work: (batch: LayerBatch) => Promise<T>): Promise<T> {
    const [result, changed] = await this.database.prisma.$transaction(async (tx) => {
      const batch = new LayerBatch(tx);
      return [await work(batch), batch.changed] as const;
    });
    for (const layerId of changed) this.events.publish({ type: 'layer-changed', layerId });
    return result;
  }
}
