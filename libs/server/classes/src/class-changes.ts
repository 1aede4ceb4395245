import { Injectable } from '@nestjs/common';
import type { ClassRole, Role } from '@postil/api-schema';
import { type LayerBatch, LayerChanges } from '@postil/server/layers';
import { DomainError, type Identity, type Transaction } from '@postil/server/platform';
import { type PermissionInClass, requireInClass } from './class-access';

const LAYER_ROLES: Record<ClassRole, Role> = { teacher: 'moderator', learner: 'editor' };
const MAX_LAYERS = 100;

/** Puts a class's changes in one order. It is taken before the locks of the class's layers. */
export async function lockClass(tx: Transaction, classId: string): Promise<void> {
  await tx.$executeRaw`SELECT FROM classes WHERE id = ${classId} FOR UPDATE`;
}

/** One class inside a transaction. It keeps the members of the class's layers in step with its own. */
export class ClassChange {
  readonly tx: Transaction;

  constructor(
    private readonly layers: LayerBatch,
    readonly classId: string,
  ) {
    this.tx = layers.tx;
  }

  /** Gives the class a layer on each of the works that it has none for, and brings back whoever left one. */
  async coverWorks(works: string[], callerId: string): Promise<void> {
    const { tx, classId } = this;
    const { name, members, layers } = await tx.schoolClass.findUniqueOrThrow({
      where: { id: classId },
      include: { members: true, layers: { include: { layer: true }, orderBy: { layerId: 'asc' } } },
    });
    const userIds = members.map(({ userId }) => userId);
    // Someone may have left while the work was off the reading list.
    for (const { layer } of layers)
      if (works.includes(layer.work)) await this.layers.readmit(layer.id, userIds);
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
      const layerId = await this.layers.createGroup(work, name, data);
      await tx.classLayer.create({ data: { classId, layerId } });
    }
  }

  /** Whoever is in a layer already keeps their role there, unless they now teach. */
  async admit(people: { userId: string; role: ClassRole }[]): Promise<void> {
    const among = (wanted: ClassRole): string[] =>
      people.filter(({ role }) => role === wanted).map(({ userId }) => userId);
    for (const id of await this.layerIds()) await this.layers.admit(id, among('learner'), among('teacher'));
  }

  /** The person's notes stay, under their name. A layer that they own passes to `heirId`. */
  async dismiss(userId: string, heirId: string): Promise<void> {
    for (const id of await this.layerIds()) await this.layers.remove(id, userId, heirId);
  }

  /** Layers that bear the class's name follow it. */
  async rename(from: string, name: string): Promise<void> {
    await this.tx.schoolClass.update({ where: { id: this.classId }, data: { name } });
    for (const id of await this.layerIds()) await this.layers.rename(id, from, name);
  }

  private async layerIds(): Promise<string[]> {
    const { tx, classId } = this;
    const layers = await tx.classLayer.findMany({ where: { classId }, orderBy: { layerId: 'asc' } });
    return layers.map(({ layerId }) => layerId);
  }
}

/** Every change to a class goes through here: lock, check, change, commit, announce. */
@Injectable()
export class ClassChanges {
  constructor(private readonly layers: LayerChanges) {}

  /** The permission is checked again under the lock, since the caller may just have lost it. */
  by<T>(
    caller: Identity,
    classId: string,
    work: (change: ClassChange, name: string) => Promise<T>,
    permission: PermissionInClass = 'class:manage',
  ): Promise<T> {
    return this.layers.inBatch(async (batch) => {
      await lockClass(batch.tx, classId);
      const name = await requireInClass(batch.tx, caller, classId, permission);
      return work(new ClassChange(batch, classId), name);
    });
  }
}
