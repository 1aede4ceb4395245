import type { ClassRole } from '@postil/api-schema';
import {
  type ClassPermission,
  DomainError,
  type Identity,
  type Prisma,
  type Transaction,
} from '@postil/server/platform';

// Who may do what with a class. Its notes are a matter of its layers, in which an admin has no special rights.

export const WITH_ACCOUNT = { user: { include: { school: true } } } satisfies Prisma.ClassMemberInclude;
export type Member = Prisma.ClassMemberGetPayload<{ include: typeof WITH_ACCOUNT }>;
export type SchoolUser = Member['user'];

export const noSuchClass = (): DomainError =>
  new DomainError('not-found', 'This class does not exist, or you are not in it.');

/** What an account is across the server. An admin can do all that a teacher can. */
export const standingOf = (user: SchoolUser): ClassRole | undefined =>
  user.admin ? 'teacher' : user.school?.role;

export async function isTeacher(tx: Transaction, caller: Identity): Promise<boolean> {
  return (
    caller.admin || (await tx.schoolAccount.count({ where: { userId: caller.id, role: 'teacher' } })) > 0
  );
}

export async function requireMayCreate(tx: Transaction, caller: Identity): Promise<void> {
  if (!(await isTeacher(tx, caller)))
    throw new DomainError('forbidden', 'Only a teacher can start a class. An admin can make you one.');
}

export type PermissionInClass = Exclude<ClassPermission, 'class:create'>;

/** The class's name, if the caller has the permission. Someone outside it is not told that it exists. */
export async function requireInClass(
  tx: Transaction,
  caller: Identity,
  id: string,
  permission: PermissionInClass,
): Promise<string> {
  // An id comes from a URL, and PostgreSQL refuses to compare text that holds NUL.
  if (id.includes('\0')) throw noSuchClass();
  const found = await tx.schoolClass.findUnique({
    where: { id },
    select: { name: true, members: { where: { userId: caller.id } } },
  });
  const role = found?.members[0]?.role;
  if (!found || (!role && !caller.admin)) throw noSuchClass();
  if (permission === 'class:read' || (permission === 'class:manage' && caller.admin)) return found.name;
  const teaches = role === 'teacher' && (await isTeacher(tx, caller));
  if (permission === 'class:learn') {
    if (role && !teaches) return found.name;
    throw new DomainError('forbidden', 'Only a learner in this class can do this.');
  }
  if (teaches) return found.name;
  throw new DomainError('forbidden', 'Only a teacher of this class can do this.');
}

export const notInClass = (): DomainError =>
  new DomainError('not-found', 'That person is not in this class.');

export async function requireLearner(tx: Transaction, classId: string, userId: string): Promise<void> {
  if (
    userId.includes('\0') ||
    (await tx.classMember.count({ where: { classId, userId, role: 'learner' } })) === 0
  )
    throw notInClass();
}

/** A new password opens someone's private notes, so putting a username on a roster must not be enough for it. */
export function mayReset(caller: Identity, { user, role, inCare }: Member): boolean {
  const standing = standingOf(user);
  if (standing === 'learner') return inCare || caller.admin;
  // Teachers are left out even for an admin, so that new cards for a whole class sign no teacher out.
  return caller.admin && role === 'learner' && standing !== 'teacher';
}
