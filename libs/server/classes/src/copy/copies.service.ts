import { Injectable } from '@nestjs/common';
import type { Target } from '@postil/annotations';
import { type ClassCopy, isHandoutWork } from '@postil/api-schema';
import { LayerChanges, SidecarErasers } from '@postil/server/layers';
import { AuditLog, Database, type Identity, type Prisma } from '@postil/server/platform';
import { assignmentsOf, readTime } from '../assignments/assignment-rows';
import { ClassChanges, lockClass, startClass } from '../class-changes';
import { ClassCopiers, type CopiedWork } from './class-copiers';
import { TeachersNotes } from './teachers-notes';

type Layer = Prisma.LayerGetPayload<{ include: { pin: true } }>;

@Injectable()
export class CopiesService {
  constructor(
    private readonly database: Database,
    private readonly layers: LayerChanges,
    private readonly changes: ClassChanges,
    private readonly copiers: ClassCopiers,
    private readonly notes: TeachersNotes,
    private readonly erasers: SidecarErasers,
    private readonly audit: AuditLog,
  ) {}

  /** Gives the id of a class whose only member is the caller. If a part cannot be copied, none of it stays. */
  async copy(caller: Identity, fromId: string, { name, firstDue }: ClassCopy): Promise<string> {
    const sources = await this.layersOf(fromId);
    const toId = await this.layers.inBatch(async (batch) => {
      const change = await startClass(batch, caller, name);
      await change.coverWorks(
        sources.map(({ work }) => work).filter((work) => !isHandoutWork(work)),
        caller.id,
      );
      return change.classId;
    });
    try {
      const copied = (await this.copiers.run(caller, fromId, toId)).flat();
      await this.copyLayers(caller, sources, await this.layersOf(toId), copied);
      await this.copyAssignments(caller, fromId, toId, copied, firstDue);
    } catch (error) {
      await this.discard(toId);
      throw error;
    }
    await this.audit.record(caller, 'class.create', name);
    return toId;
  }

  private async copyLayers(
    caller: Identity,
    sources: Layer[],
    made: Layer[],
    copied: CopiedWork[],
  ): Promise<void> {
    function move<Place extends Pick<Target, 'work'>>(target: Place): Place {
      const copy = copied.find(({ from }) => from === target.work);
      return copy ? { ...target, work: copy.work, archiveId: copy.archiveId } : target;
    }
    const { prisma } = this.database;
    for (const source of sources) {
      const layerId = made.find(({ work }) => work === move(source).work)?.id;
      // A moderator may have removed this teacher from one of the layers.
      const where = { layerId: source.id, userId: caller.id, leftAt: null };
      if (!layerId || (await prisma.membership.count({ where })) === 0) continue;
      if (source.pin && !isHandoutWork(source.work))
        await prisma.editionPin.create({ data: { layerId, name: source.pin.name } });
      await this.notes.copy({ teacherId: caller.id, fromLayerId: source.id, toLayerId: layerId, move });
    }
  }

  private copyAssignments(
    caller: Identity,
    fromId: string,
    classId: string,
    copied: CopiedWork[],
    firstDue: string | undefined,
  ): Promise<void> {
    return this.changes.by(caller, classId, async ({ tx }) => {
      const rows = (await assignmentsOf(tx, fromId)).flatMap((row) => {
        const work = isHandoutWork(row.work) ? copied.find(({ from }) => from === row.work)?.work : row.work;
        return work ? { ...row, work } : [];
      });
      const earliest = Math.min(...rows.map(({ due }) => due?.getTime() ?? Infinity));
      const moved = (due: Date | null): Date | null =>
        due && firstDue ? new Date(due.getTime() - earliest + readTime(firstDue).getTime()) : null;
      await tx.assignment.createMany({
        data: rows.map(({ id, createdAt, ...row }) => ({
          ...row,
          classId,
          due: moved(row.due),
          createdBy: caller.id,
        })),
      });
    });
  }

  private discard(classId: string): Promise<void> {
    return this.layers.inBatch(async (batch) => {
      const { tx } = batch;
      await lockClass(tx, classId);
      for (const { layerId } of await tx.classLayer.findMany({
        where: { classId },
        orderBy: { layerId: 'asc' },
      }))
        await batch.change(layerId, () => this.erasers.deleteLayer(tx, layerId));
      await tx.schoolClass.deleteMany({ where: { id: classId } });
    });
  }

  /** Those of the whole class. What a teacher wrote to one small group was for those learners. */
  private layersOf(classId: string): Promise<Layer[]> {
    return this.database.prisma.layer.findMany({
      where: { class: { classId, groupId: null } },
      include: { pin: true },
      orderBy: { createdAt: 'asc' },
    });
  }
}
