import { randomBytes } from 'node:crypto';
import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Setup } from '@postil/api-schema';
import { Database, DomainError, sameSecret, Settings, type Transaction } from '@postil/server/platform';
import { checkPassword } from './passwords';
import { createUser, findUser, type StoredUser } from './users';

/** Nobody can register under this name. */
export const FIRST_ADMIN_NAME = 'admin';

export interface AdminSetup {
  /** The code of the set-up link, if one is needed. */
  setupCode?: string;
  /** The account that has the first admin's name but not the rights, and so kept that admin from being made. */
  demoted?: string;
}

@Injectable()
export class FirstAdmin implements OnApplicationBootstrap {
  /** What the start found. */
  setup: AdminSetup = {};

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
  ) {}

  /** Before the server listens, so that whoever sees it ready can sign in. */
  async onApplicationBootstrap(): Promise<void> {
    this.setup = await this.prepare();
  }

  async isNeeded(tx: Transaction = this.database.prisma): Promise<boolean> {
    return (await tx.user.findFirst({ where: { admin: true }, select: { id: true } })) === null;
  }

  /** On a server with no admin, makes one from the settings, or else returns the code of the set-up link. */
  private prepare(): Promise<AdminSetup> {
    return this.database.prisma.$transaction(async (tx) => {
      const stored = await lockSetupCode(tx);
      if (!(await this.isNeeded(tx))) return {};
      const { adminPassword } = this.settings;
      // Promoting it here would undo a demotion, and give the rights to a password other than the one in the settings.
      const demoted = adminPassword ? await findUser(tx, FIRST_ADMIN_NAME) : null;
      if (adminPassword && !demoted) await createUser(tx, FIRST_ADMIN_NAME, adminPassword, true);
      // The code is kept, so that every node and every restart prints the same link.
      const setupCode = adminPassword ? null : (stored ?? randomBytes(18).toString('base64url'));
      await tx.instance.updateMany({ data: { setupCode } });
      return { setupCode: setupCode ?? undefined, demoted: demoted?.username };
    });
  }

  claim({ code, username, password }: Setup): Promise<StoredUser> {
    return this.database.prisma.$transaction(async (tx) => {
      const expected = await lockSetupCode(tx);
      if (!(await this.isNeeded(tx))) throw new DomainError('gone', 'This server already has an admin.');
      if (!sameSecret(code.trim(), expected)) {
        throw new DomainError(
          'forbidden',
          'This is not the set-up link that the server printed when it started.',
        );
      }
      await tx.instance.updateMany({ data: { setupCode: null } });
      return createUser(tx, username, checkPassword(password), true);
    });
  }
}

async function lockSetupCode(tx: Transaction): Promise<string | undefined> {
  const [row] = await tx.$queryRaw<
    { code: string | null }[]
  >`SELECT setup_code AS code FROM instance FOR UPDATE`;
  return row?.code ?? undefined;
}
