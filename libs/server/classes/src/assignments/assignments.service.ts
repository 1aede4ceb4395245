import { Injectable } from '@nestjs/common';
import {
  type Assignment,
  type AssignmentChange,
  MAX_ASSIGNMENTS,
  type NewAssignment,
  type NewReading,
  type Reading,
} from '@postil/api-schema';
import { DomainError, type Identity, type Transaction } from '@postil/server/platform';
import { type ClassChange, ClassChanges } from '../class-changes';
import {
  type AssignmentRow,
  assignmentsOf,
  isSeen,
  noSuchAssignment,
  presentAssignment,
  putInOrder,
  readTime,
} from './assignment-rows';
import { onlyInPdf, readingKey, Readings } from './readings';
import { RenamedReadings } from './renamed-readings';

function requireRoom(count: number): void {
  if (count > MAX_ASSIGNMENTS) throw new DomainError('invalid', 'A class can have at most 500 assignments.');
}

/** What is left out is undefined, which Prisma leaves alone. */
const columnsOf = (given: AssignmentChange): Partial<AssignmentRow> => ({
  title: given.title || undefined,
  prompt: given.prompt,
  due: typeof given.due === 'string' ? readTime(given.due) : given.due,
  notesAsked: given.notesAsked,
  inGroups: given.inGroups,
  firstPage: given.pages && given.pages.first,
  lastPage: given.pages && given.pages.last,
});

const isMember = async ({ tx, classId }: ClassChange, { id: userId }: Identity): Promise<boolean> =>
  (await tx.classMember.count({ where: { classId, userId } })) > 0;

/** A list says nothing of marks, so leaving a reading out of it must not destroy them. */
async function dropUnmarked(tx: Transaction, rows: AssignmentRow[]): Promise<void> {
  const id = { in: rows.map((row) => row.id) };
  const marked = await tx.assignment.findFirst({
    where: { id, progress: { some: { feedbackAt: { not: null } } } },
  });
  if (marked)
    throw new DomainError(
      'conflict',
      `“${marked.title}” has marks or feedback, so keep it on the list or delete that assignment first.`,
    );
  await tx.assignment.deleteMany({ where: { id } });
}

/**
 * Makes the assignments those of a reading list. One whose reading is listed keeps its details and its hand-ins.
 * `stays` says which of the others are kept, ahead of the list.
 */
export async function listReadings(
  change: ClassChange,
  createdBy: string,
  readings: Reading[],
  stays: (row: AssignmentRow) => boolean,
): Promise<void> {
  const { tx, classId } = change;
  const before = await assignmentsOf(tx, classId);
  const places = new Map(readings.map((reading, at) => [readingKey(reading), at]));
  const known = new Set(before.map(readingKey));
  const added = readings.filter((reading) => !known.has(readingKey(reading)));
  const dropped = before.filter((row) => !stays(row) && !places.has(readingKey(row)));
  requireRoom(before.length - dropped.length + added.length);
  await dropUnmarked(tx, dropped);
  for (const { work, path, title } of readings) {
    // Several assignments on one reading have titles of their own.
    const [only, another] = before.filter((row) => row.work === work && row.path === path);
    if (only && !another && only.title !== title)
      await tx.assignment.update({ where: { id: only.id }, data: { title } });
  }
  const made = await tx.assignment.createManyAndReturn({
    data: added.map((reading) => ({ ...reading, classId, createdBy, position: 0 })),
  });
  const listed = [...before.filter((row) => !stays(row) && !dropped.includes(row)), ...made].sort(
    (a, b) => places.get(readingKey(a))! - places.get(readingKey(b))!,
  );
  const all = [...before.filter(stays), ...listed];
  await putInOrder(
    tx,
    all.map(({ id }) => id),
  );
  await change.coverWorks(
    all.map(({ work }) => work),
    createdBy,
  );
}

@Injectable()
export class AssignmentsService {
  constructor(
    private readonly changes: ClassChanges,
    private readonly readings: Readings,
    private readonly renamed: RenamedReadings,
  ) {}

  async create(caller: Identity, classId: string, given: NewAssignment): Promise<Assignment> {
    const { pages, ...reading } = await this.readings.assigned(caller, classId, given);
    const made = await this.changes.by(caller, classId, async (change) => {
      const { assignment } = change.tx;
      const { _count, _max } = await assignment.aggregate({
        where: { classId },
        _count: true,
        _max: { position: true },
      });
      requireRoom(_count + 1);
      const place = { classId, position: (_max.position ?? -1) + 1, createdBy: caller.id };
      const row = await assignment.create({
        data: { ...columnsOf({ ...given, pages }), ...reading, ...place },
      });
      await change.coverWorks([row.work], caller.id);
      return presentAssignment(row);
    });
    await this.renamed.follow(classId, made.id);
    return made;
  }

  change(caller: Identity, classId: string, id: string, given: AssignmentChange): Promise<Assignment> {
    return this.withOne(caller, classId, id, async (change, before, others) => {
      const { tx } = change;
      if (given.pages && !before.firstPage && !/\.pdf$/i.test(before.path)) throw onlyInPdf();
      const row = await tx.assignment.update({ where: { id }, data: columnsOf(given) });
      if (given.position !== undefined) await putInOrder(tx, others.toSpliced(given.position, 0, id));
      await change.coverWorks([row.work], caller.id);
      return presentAssignment(row);
    });
  }

  /** Its hand-ins and marks go with it. The notes stay. */
  async delete(caller: Identity, classId: string, id: string): Promise<void> {
    await this.withOne(caller, classId, id, ({ tx }) => tx.assignment.delete({ where: { id } }));
  }

  /** Replaces the reading list, or adds to its end. */
  async setReadings(
    caller: Identity,
    classId: string,
    given: NewReading[],
    { append = false } = {},
  ): Promise<void> {
    const readings = await this.readings.listed(caller, classId, given);
    await this.changes.by(caller, classId, async (change) => {
      const isIn = await isMember(change, caller);
      await listReadings(change, caller.id, readings, (row) => append || !isSeen(row, isIn));
    });
    await this.renamed.follow(classId);
  }

  private withOne<T>(
    caller: Identity,
    classId: string,
    id: string,
    work: (change: ClassChange, row: AssignmentRow, otherIds: string[]) => Promise<T>,
  ): Promise<T> {
    return this.changes.by(caller, classId, async (change) => {
      const all = await assignmentsOf(change.tx, classId);
      const row = all.find((each) => each.id === id);
      if (!row || !isSeen(row, await isMember(change, caller))) throw noSuchAssignment();
      const otherIds = all.flatMap((each) => (each === row ? [] : each.id));
      return work(change, row, otherIds);
    });
  }
}
