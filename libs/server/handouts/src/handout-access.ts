import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { requireTeaching } from '@postil/server/classes';
import { Database, DomainError, type Identity, type Prisma, type Transaction } from '@postil/server/platform';

/** The one rule: a handout is read by the present members of its layer. An admin of the server has no special rights. */
export const readableBy = (userId: string): Prisma.HandoutWhereInput => ({
  layer: { memberships: { some: { userId, leftAt: null } } },
});

/** An admin may arrange a class from outside it, but could not then read or correct its handout. */
export async function requireTeacher(tx: Transaction, caller: Identity, classId: string): Promise<void> {
  await requireTeaching(tx, caller, classId);
  if ((await tx.classMember.count({ where: { classId, userId: caller.id, role: 'teacher' } })) === 0)
    throw new DomainError('forbidden', 'Only a teacher of this class can do this.');
}

/** A guard runs before the body is read, so nobody else's upload is taken in. */
@Injectable()
export class TeacherGuard implements CanActivate {
  constructor(private readonly database: Database) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const { user, params } = context.switchToHttp().getRequest<{ user: Identity; params: { id: string } }>();
    await requireTeacher(this.database.prisma, user, params.id);
    return true;
  }
}
