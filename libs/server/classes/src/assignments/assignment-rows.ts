import type { Assigned } from '@postil/annotations';
import { type Assignment, isHandoutWork, type Progress } from '@postil/api-schema';
import { DomainError, type Prisma, type Transaction } from '@postil/server/platform';

export type AssignmentRow = Prisma.AssignmentGetPayload<object>;
export type ProgressRow = Prisma.AssignmentProgressGetPayload<object>;

export const noSuchAssignment = (): DomainError =>
  new DomainError('not-found', 'This assignment does not exist, or was deleted.');

/** An admin sees every class, but not what a class has kept to itself. */
export const isSeen = ({ work }: { work: string }, isMember: boolean): boolean =>
  isMember || !isHandoutWork(work);

export const assignmentsOf = (tx: Transaction, classId: string): Promise<AssignmentRow[]> =>
  tx.assignment.findMany({ where: { classId }, orderBy: { position: 'asc' } });

export async function requireAssignment(
  tx: Transaction,
  classId: string,
  id: string,
): Promise<AssignmentRow> {
  // An id comes from a URL, and PostgreSQL refuses to compare text that holds NUL.
  const found = !id.includes('\0') && (await tx.assignment.findFirst({ where: { id, classId } }));
  if (!found) throw noSuchAssignment();
  return found;
}

export async function putInOrder(tx: Transaction, ids: string[]): Promise<void> {
  await tx.$executeRaw`
    UPDATE assignments SET position = array_position(${ids}::text[], id) - 1 WHERE id = ANY (${ids}::text[])`;
}

export const assignedBy = (row: AssignmentRow): Assigned => ({
  work: row.work,
  paths: [row.path, ...row.laterPaths],
  formerPaths: row.formerPaths,
  pages: row.firstPage ? { first: row.firstPage, last: row.lastPage! } : undefined,
});

export function presentAssignment(row: AssignmentRow): Assignment {
  const { id, path, title, prompt, notesAsked, inGroups } = row;
  const times = { due: row.due?.toISOString(), createdAt: row.createdAt.toISOString() };
  return { id, path, title, ...assignedBy(row), prompt, notesAsked, inGroups, ...times };
}

export const presentProgress = (row: ProgressRow): Progress => ({
  openedAt: row.openedAt?.toISOString(),
  handedInAt: row.handedInAt?.toISOString(),
  receivedAt: row.receivedAt?.toISOString(),
  mark: row.mark || undefined,
  feedback: row.feedback || undefined,
  feedbackAt: row.feedbackAt?.toISOString(),
});

export const readTime = (given: string): Date =>
  new Date(/(Z|[+-]\d\d:\d\d)$/.test(given) ? given : `${given}Z`);
