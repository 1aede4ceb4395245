import type { ClassRole } from '@postil/api-schema';
import { DomainError, type Identity, type Prisma, type Transaction } from '@postil/server/platform';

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

/** Passes the class's teachers, and admins. */
export async function requireTeaching(
  tx: Transaction,
  caller: Identity,
  classId: string,
): Promise<{ name: string }> {
  const found = await tx.schoolClass.findUnique({
    where: { id: classId },
    include: { members: { where: { userId: caller.id } } },
  });
  const role = found?.members[0]?.role;
  if (!found || (!role && !caller.admin)) throw noSuchClass();
  if (!caller.admin && (role !== 'teacher' || !(await isTeacher(tx, caller))))
    throw new DomainError('forbidden', 'Only a teacher of this class can do this.');
  return found;
}

/** A new password opens someone's private notes, so putting a username on a roster must not be enough for it. */
export function mayReset(caller: Identity, { user, role, inCare }: Member): boolean {
  const standing = standingOf(user);
  if (standing === 'learner') return inCare || caller.admin;
  // Teachers are left out even for an admin, so that new cards for a whole class sign no teacher out.
  return caller.admin && role === 'learner' && standing !== 'teacher';
}
