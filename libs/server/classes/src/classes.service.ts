import { Injectable } from '@nestjs/common';
import type { ClassList, NewClass, SchoolClass } from '@postil/api-schema';
import { LayerChanges } from '@postil/server/layers';
import { LibraryService } from '@postil/server/library';
import { AuditLog, Database, type Identity, type Prisma } from '@postil/server/platform';
import { listReadings } from './assignments/assignments.service';
import { Readings } from './assignments/readings';
import { isTeacher, noSuchClass } from './class-access';
import { ClassChanges, startClass } from './class-changes';
import { presentClasses } from './present-class';

@Injectable()
export class ClassesService {
  constructor(
    private readonly database: Database,
    private readonly changes: ClassChanges,
    private readonly layers: LayerChanges,
    private readonly library: LibraryService,
    private readonly readings: Readings,
    private readonly audit: AuditLog,
  ) {}

  async list(caller: Identity, where: Prisma.SchoolClassWhereInput = {}): Promise<ClassList> {
    const { prisma } = this.database;
    const mayCreate = await isTeacher(prisma, caller);
    const own = caller.admin ? {} : { members: { some: { userId: caller.id } } };
    return { classes: await presentClasses(prisma, caller.id, mayCreate, { ...where, ...own }), mayCreate };
  }

  async get(caller: Identity, id: string): Promise<SchoolClass> {
    const [found] = (await this.list(caller, { id })).classes;
    if (!found) throw noSuchClass();
    return found;
  }

  /** The class, its layer and its first assignments, all or none. */
  async create(caller: Identity, { name, work: named, readingList: given }: NewClass): Promise<SchoolClass> {
    const summary = (await this.library.find(named))?.summary;
    const work = summary?.work ?? named;
    const mainPage = summary?.mainPath ? [{ work, path: summary.mainPath, title: summary.title }] : [];
    const readingList = await this.readings.listed(
      caller,
      undefined,
      given?.map((reading) => ({ work, ...reading })) ?? mainPage,
    );

    const id = await this.layers.inBatch(async (batch) => {
      const change = await startClass(batch, caller, name);
      await change.coverWorks([work], caller.id);
      await listReadings(change, caller.id, readingList, () => true);
      return change.classId;
    });
    await this.audit.record(caller, 'class.create', name);
    return this.get(caller, id);
  }

  async rename(caller: Identity, id: string, name: string): Promise<SchoolClass> {
    await this.changes.by(caller, id, (change, oldName) => change.rename(oldName, name));
    return this.get(caller, id);
  }

  /** Accounts stay, and the layers go on as ordinary groups, so that nobody loses a note. */
  async delete(caller: Identity, id: string): Promise<void> {
    const { name } = await this.changes.by(caller, id, ({ tx }) => tx.schoolClass.delete({ where: { id } }));
    await this.audit.record(caller, 'class.delete', name);
  }
}
