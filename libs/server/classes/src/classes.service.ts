import { Injectable } from '@nestjs/common';
import {
  type ClassList,
  isHandoutWork,
  MAX_READINGS,
  type NewClass,
  type NewReading,
  type Reading,
  type SchoolClass,
} from '@postil/api-schema';
import { LayerChanges } from '@postil/server/layers';
import { LibraryService } from '@postil/server/library';
import { AuditLog, Database, DomainError, type Identity, type Prisma } from '@postil/server/platform';
import { findPage } from '@postil/zim';
import { isTeacher, noSuchClass } from './class-access';
import { ClassChange, ClassChanges } from './class-changes';

const withoutRepeats = (readings: Reading[]): Reading[] => [
  ...new Map(readings.map((reading) => [JSON.stringify([reading.work, reading.path]), reading])).values(),
];

@Injectable()
export class ClassesService {
  constructor(
    private readonly database: Database,
    private readonly changes: ClassChanges,
    private readonly layers: LayerChanges,
    private readonly library: LibraryService,
    private readonly audit: AuditLog,
  ) {}

  async list(caller: Identity, where: Prisma.SchoolClassWhereInput = {}): Promise<ClassList> {
    const { prisma } = this.database;
    const mayCreate = await isTeacher(prisma, caller);
    const rows = await prisma.schoolClass.findMany({
      where: { ...where, ...(!caller.admin && { members: { some: { userId: caller.id } } }) },
      include: {
        members: { where: { OR: [{ userId: caller.id }, { role: 'teacher' }] }, orderBy: { name: 'asc' } },
        layers: { include: { layer: true }, orderBy: { layer: { createdAt: 'asc' } } },
        _count: { select: { members: { where: { role: 'learner' } } } },
      },
      orderBy: [{ name: 'asc' }, { id: 'asc' }],
    });
    const classes = rows.map(({ id, name, members, layers, readingList, _count }): SchoolClass => {
      const role = members.find(({ userId }) => userId === caller.id)?.role;
      return {
        id,
        name,
        role: role === 'teacher' && !mayCreate ? 'learner' : (role ?? 'admin'),
        layers: layers.map(({ layer }) => ({ id: layer.id, work: layer.work })),
        // An admin sees every class, but not what a class has kept to itself.
        readingList: (readingList as Reading[]).filter(({ work }) => role || !isHandoutWork(work)),
        teachers: members.filter((member) => member.role === 'teacher').map((member) => member.name),
        learnerCount: _count.members,
      };
    });
    return { classes, mayCreate };
  }

  async get(caller: Identity, id: string): Promise<SchoolClass> {
    const [found] = (await this.list(caller, { id })).classes;
    if (!found) throw noSuchClass();
    return found;
  }

  /** The class, its layer and its reading list, all or none. */
  async create(caller: Identity, { name, work: named, readingList: given }: NewClass): Promise<SchoolClass> {
    const summary = (await this.library.find(named))?.summary;
    const work = summary?.work ?? named;
    const mainPage = summary?.mainPath ? [{ work, path: summary.mainPath, title: summary.title }] : [];
    const readingList = await this.complete(
      caller,
      undefined,
      given?.map((reading) => ({ work, ...reading })) ?? mainPage,
    );

    const id = await this.layers.inBatch(async (batch) => {
      const members = { create: { userId: caller.id, role: 'teacher' as const, name: caller.username } };
      const created = await batch.tx.schoolClass.create({ data: { name, readingList, members } });
      await new ClassChange(batch, created.id).coverWorks(
        [work, ...readingList.map((each) => each.work)],
        caller.id,
      );
      return created.id;
    });
    await this.audit.record(caller, 'class.create', name);
    return this.get(caller, id);
  }

  async rename(caller: Identity, id: string, name: string): Promise<SchoolClass> {
    await this.changes.by(caller, id, (change, oldName) => change.rename(oldName, name));
    return this.get(caller, id);
  }

  /** Replaces the list, or adds to its end. */
  async setReadings(
    caller: Identity,
    id: string,
    given: NewReading[],
    { append = false } = {},
  ): Promise<SchoolClass> {
    const readings = await this.complete(caller, id, given);
    await this.changes.by(caller, id, async (change) => {
      const { schoolClass } = change.tx;
      const before = await schoolClass.findUniqueOrThrow({
        where: { id },
        include: { members: { where: { userId: caller.id } } },
      });
      const isUnseen = ({ work }: Reading): boolean => before.members.length === 0 && isHandoutWork(work);
      const kept = (before.readingList as Reading[]).filter((reading) => append || isUnseen(reading));
      const readingList = withoutRepeats([...kept, ...readings]);
      if (readingList.length > MAX_READINGS)
        throw new DomainError('invalid', 'A reading list can have at most 500 articles.');
      await schoolClass.update({ where: { id }, data: { readingList } });
      await change.coverWorks(
        readingList.map(({ work }) => work),
        caller.id,
      );
    });
    return this.get(caller, id);
  }

  /** Accounts stay, and the layers go on as ordinary groups, so that nobody loses a note. */
  async delete(caller: Identity, id: string): Promise<void> {
    const { name } = await this.changes.by(caller, id, ({ tx }) => tx.schoolClass.delete({ where: { id } }));
    await this.audit.record(caller, 'class.delete', name);
  }

  /** A reading with a title is taken as it is: the server need not hold its work. */
  private async complete(
    caller: Identity,
    classId: string | undefined,
    readings: NewReading[],
  ): Promise<Reading[]> {
    const library = this.library.for(caller.id);
    const completed: Reading[] = [];
    for (const { work: named, path, title } of readings) {
      const source = await library.find(named);
      const work = source?.summary.work ?? named;
      const layerId = source?.summary.handoutId;
      if (
        layerId &&
        (await this.database.prisma.classLayer.findUnique({ where: { layerId } }))?.classId !==
          (classId ?? null)
      )
        throw new DomainError(
          'invalid',
          'This handout is not for this class, so add its file to the class first.',
        );
      const page = title
        ? { path, title }
        : source && (await library.use(named, ({ archive }) => findPage(archive, path)));
      if (!page) throw new DomainError('invalid', `The library has no article “${path}” in ${named}.`);
      completed.push({ work, path: page.path, title: page.title });
    }
    return withoutRepeats(completed);
  }
}
