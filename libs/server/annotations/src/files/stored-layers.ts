import { Injectable } from '@nestjs/common';
import type { Layer } from '@postil/api-schema';
import { LayerAccess, LayersService } from '@postil/server/layers';
import { DomainError, type LayerPermission } from '@postil/server/platform';
import { SidecarLog } from '@postil/server/sync';
import type { StoredLayer } from './file-tasks';

@Injectable()
export class StoredLayers {
  constructor(
    private readonly layers: LayersService,
    private readonly access: LayerAccess,
    private readonly log: SidecarLog,
  ) {}

  /** A layer that a request names, which must be on the request's work. */
  async named(userId: string, layerId: string, work: string, permission: LayerPermission): Promise<Layer> {
    await this.access.require(userId, layerId, permission);
    const layer = await this.layers.get(userId, layerId);
    if (layer.work !== work)
      throw new DomainError('not-found', `This layer is about ${layer.work}, not ${work}.`);
    return layer;
  }

  async read({ id, title, hidden, members, formerMembers }: Layer): Promise<StoredLayer> {
    const names = new Map([...members, ...formerMembers].map((user) => [user.id, user.username]));
    const sidecars = [...(await this.log.readLayer(id))].map(([sidecar, updates]) => ({
      id: sidecar,
      author: names.get(sidecar),
      updates,
    }));
    return { id, title, hidden, sidecars };
  }
}
