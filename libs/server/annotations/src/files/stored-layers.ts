import { Injectable } from '@nestjs/common';
import type { Layer } from '@postil/api-schema';
import { LayerAccess, LayersService } from '@postil/server/layers';
import { Database, DomainError, type Identity, type LayerPermission } from '@postil/server/platform';
import { CommonsHistory, SidecarLog } from '@postil/server/sync';
import { COMMONS } from '@postil/sync-protocol';
import type { StoredLayer } from './file-tasks';

@Injectable()
export class StoredLayers {
  constructor(
    private readonly database: Database,
    private readonly layers: LayersService,
    private readonly access: LayerAccess,
    private readonly log: SidecarLog,
    private readonly history: CommonsHistory,
  ) {}

  /** A layer that a request names, which must be on the request's work. */
  async named(userId: string, layerId: string, work: string, permission: LayerPermission): Promise<Layer> {
    await this.access.require(userId, layerId, permission);
    const layer = await this.layers.get(userId, layerId);
    if (layer.work !== work)
      throw new DomainError('not-found', `This layer is about ${layer.work}, not ${work}.`);
    return layer;
  }

  async read(userId: string, { id, title, hidden, members, formerMembers }: Layer): Promise<StoredLayer> {
    const people = [...members, ...formerMembers];
    const names = new Map(people.map((user) => [user.id, user.username]));
    const sidecars = [...(await this.log.readLayer(id))].map(([sidecar, updates]) => ({
      id: sidecar,
      author: names.get(sidecar),
      updates,
    }));
    // After the log, so that it covers all that was read.
    const senders = await this.history.senders(id, userId);
    return { id, title, hidden, sidecars, authorship: { senders, people } };
  }

  /** One person's part of a layer that they are or were in: their sidecar, and the group notes that they wrote in. */
  async readOwn({ id: userId, username }: Identity, id: string): Promise<StoredLayer> {
    const sidecars = [];
    for (const sidecar of [userId, COMMONS])
      sidecars.push({ id: sidecar, author: username, updates: await this.log.readSidecar(id, sidecar) });
    const senders = await this.history.senders(id, userId);
    const layer = await this.database.prisma.layer.findUnique({
      where: { id },
      include: {
        memberships: { include: { user: { select: { id: true, username: true } } } },
        hidden: { where: { sidecar: COMMONS } },
      },
    });
    const { title = '', memberships = [], hidden = [] } = layer ?? {};
    const only = {
      userId,
      hasLeft: !memberships.some((member) => member.userId === userId && !member.leftAt),
      hidden: hidden.map(({ annotationId }) => annotationId),
    };
    const people = memberships.map(({ user }) => user);
    return { id, title, hidden: [], sidecars, authorship: { senders, people, only } };
  }
}
