import { Injectable } from '@nestjs/common';
import type { ClassRole, Role } from '@postil/api-schema';
import { lockLayer } from '@postil/server/layers';
import {
  AccessEvents,
  Database,
  DomainError,
  type Identity,
  type Transaction,
} from '@postil/server/platform';
import { requireTeaching } from './class-access';

const LAYER_ROLES: Record<ClassRole, Role> = { teacher: 'moderator', learner: 'editor' };
const MAX_LAYERS = 100;

/** Puts a class's changes in one order. It is taken before the locks of the class's layers. */
export async function lockClass(tx: Transaction, classId: string): Promise<void> {
  await tx.$executeRaw`SELECT FROM classes WHERE id = ${classId} FOR UPDATE`;
}

/** One class inside a transaction. It keeps the members of the class's layers in step with its own. */
export class ClassChange {
  readonly changedLayers = new Set<string>();

  constructor(
    readonly tx: Transaction,
    readonly classId: string,
  ) {}

  /** Gives the class a layer on each of the works that it has none for, and brings back whoever left one. */
  async coverWorks(works: string[], callerId: string): Promise<void> {
    const { tx, classId } = this;
    const { name, members, layers } = await tx.schoolClass.findUniqueOrThrow({
      where: { id: classId },
      include: { members: true, layers: { include: { layer: true }, orderBy: { layerId: 'asc' } } },
    });
    for (const { layer } of layers) if (works.includes(layer.work)) await this.readmit(layer.id, members);
    const missing = [...new Set(works)].filter((work) => !layers.some(({ layer }) => layer.work === work));
    if (missing.length === 0) return;
    if (layers.length + missing.length > MAX_LAYERS)
      throw new DomainError('conflict', 'A class can read at most 100 works.');
    const teachers = members.filter(({ role }) => role === 'teacher');
    const owner = teachers.find(({ userId }) => userId === callerId) ?? teachers[0];
    if (!owner) throw new DomainError('conflict', 'Give this class a teacher first.');
    const data = members.map(
      (member) =>
        ({ userId: member.userId, role: member === owner ? 'owner' : LAYER_ROLES[member.role] }) as const,
    );
    for (const work of missing) {
      await tx.layer.create({
        data: {
          work,
          title: name,
          kind: 'group',
          memberships: { createMany: { data } },
          class: { create: { classId } },
        },
      });
    }
  }

  /** Someone may have left while the work was off the reading list. Someone who was removed stays out. */
  private async readmit(layerId: string, members: { userId: string }[]): Promise<void> {
    const { tx } = this;
    const userId = { in: members.map((member) => member.userId) };
    const where = { layerId, userId, leftAt: { not: null }, removedAt: 0 };
    if ((await tx.membership.count({ where })) === 0) return;
    await lockLayer(tx, layerId);
    await tx.membership.updateMany({ where, data: { leftAt: null } });
    this.changedLayers.add(layerId);
  }

  /** Whoever is in a layer already keeps their role there, unless they now teach. */
  admit(people: { userId: string; role: ClassRole }[]): Promise<void> {
    const { tx } = this;
    return this.inEachLayer(async (layerId, revision) => {
      const data = people.map(({ userId, role }) => ({
        layerId,
        userId,
        role: LAYER_ROLES[role],
        joinedAt: revision,
      }));
      await tx.membership.createMany({ data, skipDuplicates: true });
      const among = (role: ClassRole): { in: string[] } => ({
        in: people.filter((each) => each.role === role).map(({ userId }) => userId),
      });
      await tx.membership.updateMany({
        where: { layerId, userId: among('learner'), leftAt: { not: null } },
        data: { role: LAYER_ROLES.learner, leftAt: null },
      });
      await tx.membership.updateMany({
        where: { layerId, userId: among('teacher'), role: { not: 'owner' } },
        data: { role: LAYER_ROLES.teacher, leftAt: null },
      });
    });
  }

  /** The person's notes stay, under their name. A layer that they own passes to `heirId`. */
  dismiss(userId: string, heirId: string): Promise<void> {
    const { tx } = this;
    return this.inEachLayer(async (layerId, revision) => {
      if (await tx.membership.count({ where: { layerId, userId, role: 'owner' } })) {
        await tx.membership.updateMany({ where: { layerId, userId }, data: { role: 'moderator' } });
        await tx.membership.updateMany({
          where: { layerId, userId: heirId },
          data: { role: 'owner', leftAt: null },
        });
      }
      await tx.membership.updateMany({
        where: { layerId, userId },
        data: { leftAt: new Date(), removedAt: revision },
      });
      await tx.invitation.deleteMany({ where: { layerId, createdBy: userId } });
    });
  }

  async inEachLayer(change: (layerId: string, revision: number) => Promise<unknown>): Promise<void> {
    const layers = await this.tx.classLayer.findMany({
      where: { classId: this.classId },
      orderBy: { layerId: 'asc' },
    });
    for (const { layerId } of layers) {
      const locked = await lockLayer(this.tx, layerId);
      if (locked) await change(layerId, locked.revision);
      this.changedLayers.add(layerId);
    }
  }
}

/** Every change to a class goes through here: lock, check, change, commit, announce. */
@Injectable()
export class ClassChanges {
  constructor(
    private readonly database: Database,
    private readonly events: AccessEvents,
  ) {}

  async by<T>(
    caller: Identity,
    classId: string,
    work: (change: ClassChange, name: string) => Promise<T>,
  ): Promise<T> {
    const [result, layerIds] = await this.database.prisma.$transaction(async (tx) => {
      await lockClass(tx, classId);
      const { name } = await requireTeaching(tx, caller, classId);
      const change = new ClassChange(tx, classId);
      return [await work(change, name), change.changedLayers] as const;
    });
    for (const layerId of layerIds) this.events.publish({ type: 'layer-changed', layerId });
    return result;
  }
}
