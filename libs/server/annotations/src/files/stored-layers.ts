import { Injectable } from '@nestjs/common';
import type { Layer } from '@postil/api-schema';
import { LayerAccess, LayersService } from '@postil/server/layers';
import { Database, DomainError, type LayerPermission } from '@postil/server/platform';
import { CommonsHistory, SidecarLog } from '@postil/server/sync';
import { COMMONS } from '@postil/sync-protocol';
import type { SidecarLoader, StoredLayer } from './file-tasks';
import type { Authorship } from './group-notes';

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

  async outline({ id, title, hidden, members, formerMembers }: Layer): Promise<StoredLayer> {
    const names = new Map([...members, ...formerMembers].map((user) => [user.id, user.username]));
    const sidecars = (await this.log.sidecarsOf(id)).map((sidecar) => ({
      id: sidecar,
      author: names.get(sidecar),
    }));
    return { id, title, hidden, sidecars };
  }

  /** With `own`, the commons gives only the notes that this person wrote in, whether or not they are still a member. */
  loader(userId: string, part: 'all' | 'own'): SidecarLoader {
    return async (layerId, sidecar) => {
      const updates = await this.log.readSidecar(layerId, sidecar);
      if (sidecar !== COMMONS || updates.length === 0) return { updates };
      // After the log, so that it covers all that was read.
      const { only, ...authorship } = await this.authorship(userId, layerId);
      return { updates, authorship: part === 'own' ? { ...authorship, only } : authorship };
    };
  }

  private async authorship(userId: string, id: string): Promise<Authorship> {
    const senders = await this.history.senders(id, userId);
    const layer = await this.database.prisma.layer.findUnique({
      where: { id },
      include: {
        memberships: { include: { user: { select: { id: true, username: true } } } },
        hidden: { where: { sidecar: COMMONS } },
      },
    });
    const { memberships = [], hidden = [] } = layer ?? {};
    const only = {
      userId,
      hasLeft: !memberships.some((member) => member.userId === userId && !member.leftAt),
      hidden: hidden.map(({ annotationId }) => annotationId),
    };
    const people = memberships.map(({ user }) => user);
    return { senders, people, only };
  }
}
