import { Injectable } from '@nestjs/common';
import type { User } from '@postil/api-schema';
import { findUser } from '@postil/server/accounts';
import { AuditLog, Database, DomainError, type Identity } from '@postil/server/platform';

/** The accounts that may start classes, besides the admins. */
@Injectable()
export class TeachersService {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditLog,
  ) {}

  list(): Promise<User[]> {
    return this.database.prisma.user.findMany({
      where: { school: { role: 'teacher' } },
      select: { id: true, username: true },
      orderBy: { usernameKey: 'asc' },
    });
  }

  async appoint(caller: Identity, name: string): Promise<void> {
    const { id: userId, username } = await this.find(name);
    const role = 'teacher';
    await this.database.prisma.schoolAccount.upsert({
      where: { userId },
      create: { userId, role },
      update: { role },
    });
    await this.audit.record(caller, 'teacher.appoint', username);
  }

  /** They stay in their classes and layers until they are removed there, but can no longer manage a class. */
  async dismiss(caller: Identity, name: string): Promise<void> {
    const { id: userId, username } = await this.find(name);
    const { count } = await this.database.prisma.schoolAccount.deleteMany({
      where: { userId, role: 'teacher' },
    });
    if (count > 0) await this.audit.record(caller, 'teacher.dismiss', username);
  }

  private async find(username: string): Promise<User> {
    const user = await findUser(this.database.prisma, username);
    if (!user) throw new DomainError('not-found', 'There is no such account.');
    return user;
  }
}
