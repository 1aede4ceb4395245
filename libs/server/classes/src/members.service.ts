import { Injectable } from '@nestjs/common';
import { type ClassMember, MAX_CLASS_SIZE, type SignInCard } from '@postil/api-schema';
import { AccountHandovers, deleteTokens, usernameKey } from '@postil/server/accounts';
import { LayerBatch } from '@postil/server/layers';
import {
  AccessEvents,
  AuditLog,
  Database,
  DomainError,
  type Identity,
  type Transaction,
} from '@postil/server/platform';
import { mayReset, type Member, notInClass, standingOf, WITH_ACCOUNT } from './class-access';
import { ClassChange, ClassChanges, knownName, lockClass } from './class-changes';
import { makePasswords } from './passwords';

/** Teachers first, and then by name. */
export async function membersOf(tx: Transaction, classId: string): Promise<Member[]> {
  const members = await tx.classMember.findMany({ where: { classId }, include: WITH_ACCOUNT });
  return members.sort(
    (a, b) =>
      b.role.localeCompare(a.role) || a.name.localeCompare(b.name) || a.userId.localeCompare(b.userId),
  );
}

const heirOf = (members: Member[], leavingId: string): Member | undefined =>
  members.find(({ role, userId }) => role === 'teacher' && userId !== leavingId);

/** Left to itself, a deleted account's layer passes to its highest member, who in a class may be a learner. */
async function handOverClasses(tx: Transaction, userId: string): Promise<void> {
  const teaches = { members: { some: { userId, role: 'teacher' as const } } };
  const owns = { layers: { some: { layer: { memberships: { some: { userId, role: 'owner' as const } } } } } };
  const classes = await tx.schoolClass.findMany({
    where: { OR: [teaches, owns] },
    select: { id: true, name: true },
    orderBy: { id: 'asc' },
  });
  for (const { id: classId, name } of classes) {
    await lockClass(tx, classId);
    const members = await membersOf(tx, classId);
    const heir = heirOf(members, userId);
    if (heir) await new ClassChange(new LayerBatch(tx), classId).dismiss(userId, heir.userId);
    else if (members.some(({ role }) => role === 'teacher') && (await hasOthers(tx, classId, userId))) {
      throw new DomainError(
        'conflict',
        `You are the only teacher of ${name}, so add another teacher to that class first.`,
      );
    }
  }
}

/** An invitation lets someone into a class's layer without putting them on its roster. */
async function hasOthers(tx: Transaction, classId: string, userId: string): Promise<boolean> {
  const others = { userId: { not: userId } };
  return (
    (await tx.classMember.count({ where: { ...others, classId } })) > 0 ||
    (await tx.membership.count({ where: { ...others, leftAt: null, layer: { class: { classId } } } })) > 0
  );
}

async function resettable(
  tx: Transaction,
  caller: Identity,
  classId: string,
  userIds: string[],
): Promise<Member[]> {
  const wanted = new Set(userIds);
  const members = (await membersOf(tx, classId)).filter(({ userId }) => wanted.has(userId));
  if (members.length < wanted.size) throw notInClass();
  const refused = members.find((member) => !mayReset(caller, member));
  if (refused && caller.admin)
    throw new DomainError(
      'forbidden',
      `${refused.name} is a teacher, so reset that password under Accounts.`,
    );
  if (refused)
    throw new DomainError(
      'forbidden',
      `This class did not make the account of ${refused.name}, so ask an admin for its new password.`,
    );
  return members;
}

@Injectable()
export class ClassMembersService {
  constructor(
    private readonly database: Database,
    private readonly changes: ClassChanges,
    private readonly events: AccessEvents,
    private readonly audit: AuditLog,
    handovers: AccountHandovers,
  ) {
    handovers.register(handOverClasses);
  }

  async list(caller: Identity, classId: string): Promise<ClassMember[]> {
    return (await membersOf(this.database.prisma, classId)).map((member) => {
      const { user, name, role } = member;
      return { id: user.id, username: user.username, name, role, mayReset: mayReset(caller, member) };
    });
  }

  /** A slip in the name must neither make an account nor put a learner in charge. An admin may appoint anyone else. */
  async addTeacher(caller: Identity, classId: string, typedName: string): Promise<void> {
    const added = await this.changes.by(caller, classId, async (change, className) => {
      const { tx } = change;
      const user = await tx.user.findUnique({
        where: { usernameKey: usernameKey(typedName) },
        include: { school: true, classes: true },
      });
      if (!user) throw new DomainError('not-found', `There is no account named ${typedName}.`);
      const { id: userId, username, school, classes } = user;
      const isAppointed = standingOf(user) !== 'teacher';
      if (isAppointed && !caller.admin)
        throw new DomainError('forbidden', 'Only an admin can make someone a teacher.');
      if (isAppointed && (school || classes.some(({ role }) => role === 'learner')))
        throw new DomainError(
          'conflict',
          `${username} is a learner. To change that, add them under Teachers first.`,
        );
      const member = classes.find((each) => each.classId === classId);
      if (!member && (await tx.classMember.count({ where: { classId } })) >= MAX_CLASS_SIZE)
        throw new DomainError('conflict', 'The class is full, with 1,000 people.');

      const role = 'teacher';
      if (isAppointed) await tx.schoolAccount.create({ data: { userId, role } });
      await tx.classMember.upsert({
        where: { classId_userId: { classId, userId } },
        create: { classId, userId, role, name: await knownName(tx, user) },
        update: { role, inCare: false, groupId: null },
      });
      await change.admit([{ userId, role }]);
      return { username, className, isAppointed, isNew: member?.role !== role };
    });
    if (added.isAppointed) await this.audit.record(caller, 'teacher.appoint', added.username);
    if (added.isNew)
      await this.audit.record(caller, 'class.add-teacher', `${added.username} (${added.className})`);
  }

  rename(caller: Identity, classId: string, userId: string, name: string): Promise<void> {
    return this.changes.by(caller, classId, async (change) => {
      if (!(await membersOf(change.tx, classId)).some((member) => member.userId === userId))
        throw notInClass();
      await change.tx.classMember.updateMany({ where: { classId, userId }, data: { name } });
      await change.announceNames();
    });
  }

  /** The account and its notes stay. */
  async remove(caller: Identity, classId: string, userId: string): Promise<void> {
    const subject = await this.changes.by(caller, classId, async (change, className) => {
      const members = await membersOf(change.tx, classId);
      const leaving = members.find((member) => member.userId === userId);
      if (!leaving) throw notInClass();
      const heir = heirOf(members, userId);
      if (!heir) throw new DomainError('conflict', 'A class needs a teacher, so add another one first.');
      await change.tx.classMember.deleteMany({ where: { classId, userId } });
      await change.dismiss(userId, heir.userId);
      return `${leaving.user.username} (${className})`;
    });
    await this.audit.record(caller, 'class.remove-member', subject);
  }

  /** Gives each a new password, and signs their devices out. */
  async resetPasswords(caller: Identity, classId: string, userIds: string[]): Promise<SignInCard[]> {
    const { prisma } = this.database;
    // Hashing is too slow to hold a lock for, so the right to do it is checked before and again after.
    const passwords = await makePasswords(
      (await resettable(prisma, caller, classId, userIds)).map(() => undefined),
    );
    const { cards, tokenIds } = await this.changes.by(caller, classId, async ({ tx }) => {
      const made: SignInCard[] = [];
      for (const [at, { user, name }] of (await resettable(tx, caller, classId, userIds)).entries()) {
        const { password, passwordHash } = passwords[at]!;
        await tx.user.update({ where: { id: user.id }, data: { passwordHash } });
        made.push({ id: user.id, username: user.username, name, password });
      }
      return { cards: made, tokenIds: await deleteTokens(tx, { userId: { in: userIds } }) };
    });
    this.events.publish({ type: 'tokens-revoked', tokenIds });
    for (const { username } of cards) await this.audit.record(caller, 'user.reset-password', username);
    return cards;
  }
}
