import { Injectable } from '@nestjs/common';
import type { ClassRole, Role } from '@postil/api-schema';
import { type LayerBatch, LayerChanges } from '@postil/server/layers';
import { DomainError, type Identity, type Prisma, type Transaction } from '@postil/server/platform';
import { type PermissionInClass, requireInClass } from './class-access';

const LAYER_ROLES: Record<ClassRole, Role> = { teacher: 'moderator', learner: 'editor' };
const MAX_WORKS = 100;

type ClassMember = Prisma.ClassMemberGetPayload<object>;
type ClassLayer = Prisma.ClassLayerGetPayload<{ include: { layer: true; group: true } }>;

/** A small group's learners and its name, before a change and after. */
export interface GroupMove {
  groupId: string;
  were: string[];
  are: string[];
  oldName: string;
  name: string;
}

const titleOf = (className: string, groupName?: string): string =>
  groupName ? `${groupName} · ${className}` : className;

/** Of a small group's layers, or of the whole class's. */
const peopleOf = (members: ClassMember[], groupId: string | null): ClassMember[] =>
  members.filter((member) => !groupId || member.role === 'teacher' || member.groupId === groupId);

function ownerAmong(members: ClassMember[], callerId: string): ClassMember {
  const teachers = members.filter(({ role }) => role === 'teacher');
  const owner = teachers.find(({ userId }) => userId === callerId) ?? teachers[0];
  if (!owner) throw new DomainError('conflict', 'Give this class a teacher first.');
  return owner;
}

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
    const { name, members, layers } = await this.load();
    // Someone may have left while the work had no assignment.
    for (const { layer, groupId } of layers)
      if (works.includes(layer.work))
        await this.layers.readmit(
          layer.id,
          peopleOf(members, groupId).map(({ userId }) => userId),
        );
    const covered = layers.filter(({ groupId }) => !groupId).map(({ layer }) => layer.work);
    const missing = [...new Set(works)].filter((work) => !covered.includes(work));
    if (missing.length > 0 && covered.length + missing.length > MAX_WORKS)
      throw new DomainError('conflict', 'A class can read at most 100 works.');
    for (const work of missing) await this.addLayer(work, name, members, null, callerId);
    await this.coverGroups(callerId);
  }

  /** Follows a change to the small groups. `moves` are those of the groups that were there before. */
  async regroup(className: string, moves: GroupMove[], callerId: string): Promise<void> {
    const { members, layers } = await this.load();
    for (const { layerId, groupId } of layers) {
      const move = moves.find((each) => each.groupId === groupId);
      if (!move) continue;
      const { were, are, oldName, name } = move;
      const joined = are.filter((id) => !were.includes(id));
      if (joined.length > 0) await this.layers.admit(layerId, joined, []);
      for (const userId of were.filter((id) => !are.includes(id)))
        await this.layers.remove(layerId, userId, ownerAmong(members, callerId).userId);
      if (name !== oldName)
        await this.layers.rename(layerId, titleOf(className, oldName), titleOf(className, name));
    }
    await this.coverGroups(callerId);
  }

  /** Whoever is in a layer already keeps their role there, unless they now teach. Teachers join the small groups too. */
  async admit(people: { userId: string; role: ClassRole }[]): Promise<void> {
    const among = (wanted: ClassRole): string[] =>
      people.filter(({ role }) => role === wanted).map(({ userId }) => userId);
    for (const { layerId, groupId } of await this.classLayers())
      await this.layers.admit(layerId, groupId ? [] : among('learner'), among('teacher'));
  }

  /** The person's notes stay, under their name. A layer that they own passes to `heirId`. */
  async dismiss(userId: string, heirId: string): Promise<void> {
    for (const { layerId } of await this.classLayers()) await this.layers.remove(layerId, userId, heirId);
  }

  /** Layers that bear the class's name follow it. */
  async rename(from: string, name: string): Promise<void> {
    await this.tx.schoolClass.update({ where: { id: this.classId }, data: { name } });
    for (const { layerId, group } of await this.classLayers())
      await this.layers.rename(layerId, titleOf(from, group?.name), titleOf(name, group?.name));
  }

  /** Has devices load the layers' members again, whose names are the class's. */
  async announceNames(): Promise<void> {
    for (const { layerId } of await this.classLayers()) await this.layers.change(layerId, async () => {});
  }

  private async coverGroups(callerId: string): Promise<void> {
    const { tx, classId } = this;
    const groups = await tx.smallGroup.findMany({ where: { classId, ended: false } });
    if (groups.length === 0) return;
    const { name, members, layers } = await this.load();
    const assigned = await tx.assignment.findMany({
      where: { classId, inGroups: true },
      select: { work: true },
    });
    const first = layers
      .filter(({ groupId }) => !groupId)
      .map(({ layer }) => layer)
      .sort((a, b) => a.createdAt.getTime() - b.createdAt.getTime())
      .slice(0, 1);
    for (const work of new Set([...first, ...assigned].map((each) => each.work)))
      for (const { id, name: groupName } of groups)
        if (!layers.some(({ groupId, layer }) => groupId === id && layer.work === work))
          await this.addLayer(work, titleOf(name, groupName), members, id, callerId);
  }

  private async addLayer(
    work: string,
    title: string,
    members: ClassMember[],
    groupId: string | null,
    callerId: string,
  ): Promise<void> {
    const { tx, classId } = this;
    const owner = ownerAmong(members, callerId);
    const data = peopleOf(members, groupId).map(
      (member) =>
        ({ userId: member.userId, role: member === owner ? 'owner' : LAYER_ROLES[member.role] }) as const,
    );
    const layerId = await this.layers.createGroup(work, title, data);
    await tx.classLayer.create({ data: { classId, layerId, groupId } });
  }

  private async load(): Promise<{ name: string; members: ClassMember[]; layers: ClassLayer[] }> {
    const found = await this.tx.schoolClass.findUniqueOrThrow({
      where: { id: this.classId },
      include: { members: true },
    });
    return { ...found, layers: await this.classLayers() };
  }

  /** In the order in which they are to be locked. */
  private classLayers(): Promise<ClassLayer[]> {
    const { tx, classId } = this;
    return tx.classLayer.findMany({
      where: { classId },
      include: { layer: true, group: true },
      orderBy: { layerId: 'asc' },
    });
  }
}

/** A class with one teacher, who keeps the real name that another of their classes has for them. */
export async function startClass(batch: LayerBatch, teacher: Identity, name: string): Promise<ClassChange> {
  const { tx } = batch;
  const member = { userId: teacher.id, role: 'teacher' as const, name: await knownName(tx, teacher) };
  const created = await tx.schoolClass.create({ data: { name, members: { create: member } } });
  return new ClassChange(batch, created.id);
}

export async function knownName(
  tx: Transaction,
  { id, username }: { id: string; username: string },
): Promise<string> {
  const elsewhere = await tx.classMember.findFirst({
    where: { userId: id, role: 'teacher', name: { not: username } },
    orderBy: { class: { createdAt: 'desc' } },
  });
  return elsewhere?.name ?? username;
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
