import type { ArchiveSummary } from '@postil/api-schema';
import { fileOf } from '@postil/documents';
import type { Prisma, Transaction } from '@postil/server/platform';

export type Edition = Pick<ArchiveSummary, 'work' | 'mainPath' | 'title'>;
export type HandoutReading = Pick<
  Prisma.AssignmentGetPayload<object>,
  'path' | 'laterPaths' | 'formerPaths' | 'title'
>;

/** An assignment on a handout whose file is corrected. A title that the teacher wrote stays. */
export function corrected(reading: HandoutReading, before: Edition, next: Edition): HandoutReading {
  const follow = (path: string): string =>
    fileOf(path) === before.mainPath ? next.mainPath! + path.slice(before.mainPath.length) : path;
  const { path, laterPaths, formerPaths, title } = reading;
  const renamed = [path, ...laterPaths].filter((each) => follow(each) !== each);
  return {
    path: follow(path),
    laterPaths: laterPaths.map(follow),
    formerPaths: [...new Set([...formerPaths, ...renamed])],
    title: title === before.title ? next.title : title,
  };
}

/** Brings a class's assignments in step with a handout. With no `next`, the handout is gone. */
export async function followHandout(
  tx: Transaction,
  classId: string,
  before: Edition,
  next: Edition | undefined,
): Promise<void> {
  const where = { classId, work: before.work };
  if (next) {
    for (const row of await tx.assignment.findMany({ where }))
      await tx.assignment.update({ where: { id: row.id }, data: corrected(row, before, next) });
    return;
  }
  // Marks are the teacher's records, and outlast the file.
  await tx.assignment.deleteMany({ where: { ...where, progress: { none: { feedbackAt: { not: null } } } } });
}
