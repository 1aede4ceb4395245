import { Injectable } from '@nestjs/common';
import type { Layer, LeftLayer, NewLayer } from '@postil/api-schema';
import { Database, DomainError, isDuplicate, Settings, type Prisma } from '@postil/server/platform';
import { classesHolding } from './class-hold';
import { noSuchLayer } from './layer-access';
import { LayerChanges } from './layer-changes';
import { refusal } from './policy';
import { SidecarErasers } from './sidecar-erasers';

const ROSTER = {
  select: {
    classId: true,
    class: { select: { members: { select: { userId: true, name: true, role: true } } } },
  },
};

const DETAILS = {
  memberships: { include: { user: { select: { id: true, username: true } } }, orderBy: { joinedAt: 'asc' } },
  hidden: { select: { sidecar: true, annotationId: true, removed: true } },
  removedSidecars: true,
  class: ROSTER,
  parent: { select: { class: ROSTER } },
} satisfies Prisma.LayerInclude;

function present(layer: Prisma.LayerGetPayload<{ include: typeof DETAILS }>, userId: string): Layer[] {
  const { id, work, title, kind, memberships } = layer;
  const hidden = layer.hidden.map(({ removed, ...note }) => ({ ...note, ...(removed && { removed }) }));
  const roster = new Map(
    (layer.class ?? layer.parent?.class)?.class.members.map(({ userId, name, role }) => [
      userId,
      { name, teacher: role === 'teacher' || undefined },
    ]),
  );
  const members = memberships
    .filter(({ leftAt }) => !leftAt)
    .map(({ user, role }) => ({ ...user, ...roster.get(user.id), role }));
  const formerMembers = memberships
    .filter(({ leftAt }) => leftAt)
    .map(({ user, role, removedAt }) => ({
      ...user,
      ...roster.get(user.id),
      removed: removedAt > 0 || undefined,
      moderated: !refusal(role, 'layer:moderate') || undefined,
    }));
  const removedSidecars = layer.removedSidecars.map(({ sidecar }) => sidecar);
  const role = members.find((member) => member.id === userId)?.role;
  const parentId = layer.parentId ?? undefined;
  return role
    ? [
        {
          id,
          work,
          title,
          kind,
          parentId,
          classId: layer.class?.classId,
          role,
          members,
          formerMembers,
          hidden,
          removedSidecars,
        },
      ]
    : [];
}

@Injectable()
export class LayersService {
  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly changes: LayerChanges,
    private readonly erasers: SidecarErasers,
  ) {}

  async list(userId: string, where: Prisma.LayerWhereInput = {}): Promise<Layer[]> {
    const layers = await this.database.prisma.layer.findMany({
      where: { ...where, memberships: { some: { userId, leftAt: null } } },
      include: DETAILS,
      orderBy: [{ createdAt: 'asc' }, { id: 'asc' }],
    });
    const groupIds = layers.filter((layer) => layer.class).map(({ id }) => id);
    const held =
      groupIds.length > 0 ? await classesHolding(this.database.prisma, groupIds, userId) : undefined;
    return layers
      .flatMap((layer) => present(layer, userId))
      .map((layer) => ({ ...layer, heldByClass: held?.get(layer.id) }));
  }

  async left(userId: string): Promise<LeftLayer[]> {
    const layers = await this.database.prisma.layer.findMany({
      where: { memberships: { some: { userId, leftAt: { not: null } } } },
      select: { id: true, removedSidecars: { where: { sidecar: userId } } },
    });
    return layers.map(({ id, removedSidecars }) => ({ id, erased: removedSidecars.length > 0 }));
  }

  async get(userId: string, id: string): Promise<Layer> {
    const [layer] = await this.list(userId, { id });
    if (!layer) throw noSuchLayer();
    return layer;
  }

  createGroup(userId: string, { work, title }: NewLayer): Promise<Layer> {
    return this.create(userId, { work, title, kind: 'group' });
  }

  async findPrivate(userId: string, work: string): Promise<Layer | undefined> {
    return (await this.list(userId, { privateTo: userId, work }))[0];
  }

  /** Found or made. Two devices that ask at once get the same layer. */
  async privateLayer(userId: string, work: string): Promise<Layer> {
    const found = await this.findPrivate(userId, work);
    if (found) return found;
    try {
      return await this.create(userId, { work, title: 'My notes', kind: 'private', privateTo: userId });
    } catch (error) {
      if (isDuplicate(error)) return this.privateLayer(userId, work);
      throw error;
    }
  }

  async rename(userId: string, id: string, title: string): Promise<Layer> {
    await this.changes.toGroup(userId, id, 'layer:manage', ({ tx }) =>
      tx.layer.update({ where: { id }, data: { title } }),
    );
    return this.get(userId, id);
  }

  delete(userId: string, id: string): Promise<void> {
    return this.changes.by(userId, id, 'layer:manage', async ({ tx }) => {
      if ((await tx.handout.count({ where: { id, layer: { class: { isNot: null } } } })) > 0)
        throw new DomainError('conflict', 'These are the notes on a handout, so remove the handout first.');
      if ((await classesHolding(tx, [id])).size > 0) {
        throw new DomainError(
          'conflict',
          'A class writes its notes here, so delete its assignments or small group, or end the class first.',
        );
      }
      await this.erasers.deleteLayer(tx, id);
    });
  }

  private async create(userId: string, data: Prisma.LayerUncheckedCreateInput): Promise<Layer> {
    const { prisma } = this.database;
    const { layersPerUser } = this.settings.limits;
    if ((await prisma.membership.count({ where: { userId, role: 'owner' } })) >= layersPerUser) {
      throw new DomainError(
        'conflict',
        `You have reached the limit of ${layersPerUser} layers, so delete one first.`,
      );
    }
    const { id } = await prisma.layer.create({
      data: { ...data, memberships: { create: { userId, role: 'owner' } } },
    });
    return this.get(userId, id);
  }
}
