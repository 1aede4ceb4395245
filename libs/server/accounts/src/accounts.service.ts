import { Injectable } from '@nestjs/common';
import type { Account, Credentials, PasswordChange, Registration, Session } from '@postil/api-schema';
import {
  AccessEvents,
  Database,
  DomainError,
  RateLimits,
  Settings,
  type AccessEvent,
  type Identity,
  type RateRule,
} from '@postil/server/platform';
import { AccountErasers, AccountHandovers, Admissions } from './account-hooks';
import type { Device } from './device';
import { FIRST_ADMIN_NAME } from './first-admin';
import { PasswordCheck } from './password-check';
import { checkPassword } from './passwords';
import { setPassword } from './set-password';
import { deleteTokens, TokensService } from './tokens.service';
import { usernameKey } from './username';
import { createUser, listAccounts, nameTaken, toAccount } from './users';

const REGISTRATIONS: RateRule = {
  name: 'register',
  allowed: 3000,
  perSeconds: 3600,
  refusal: 'Too many accounts were made from this network',
};

/** An account may own thousands of layers, and each takes a dozen queries to hand on or delete. */
const DELETION = { timeout: 600_000 };

@Injectable()
export class AccountsService {
  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly events: AccessEvents,
    private readonly rates: RateLimits,
    private readonly tokens: TokensService,
    private readonly passwords: PasswordCheck,
    private readonly admissions: Admissions,
    private readonly handovers: AccountHandovers,
    private readonly erasers: AccountErasers,
  ) {}

  async register({ username, password, invite }: Registration, device: Device): Promise<Session> {
    await this.requireAdmission(invite);
    if (usernameKey(username) === FIRST_ADMIN_NAME) throw nameTaken();
    const refused = await this.rates.refusal(REGISTRATIONS, device.address);
    if (refused) throw refused;
    const user = await createUser(this.database.prisma, username, checkPassword(password));
    await this.rates.count(REGISTRATIONS, device.address);
    return this.tokens.issue(user, device.label);
  }

  async signIn({ username, password }: Credentials, device: Device): Promise<Session> {
    const user = await this.passwords.verify(username, password, device.address);
    if (!user) throw new DomainError('unauthenticated', 'The username or password is wrong.');
    return this.tokens.issue(user, device.label);
  }

  list(): Promise<Account[]> {
    return listAccounts(this.database.prisma);
  }

  async usernameOf(id: string): Promise<string> {
    return (await this.database.prisma.user.findUniqueOrThrow({ where: { id } })).username;
  }

  async create({ username, password }: Credentials): Promise<Account> {
    return toAccount(await createUser(this.database.prisma, username, checkPassword(password)));
  }

  async changePassword(
    caller: Identity,
    { current, password }: PasswordChange,
    device: Device,
  ): Promise<void> {
    await this.confirm(caller, current, device);
    await this.resetPassword(caller, caller.id, password);
  }

  async resetPassword(caller: Identity, userId: string, password: string): Promise<void> {
    const tokenIds = await setPassword(this.database, userId, password, caller.tokenId);
    this.events.publish({ type: 'tokens-revoked', tokenIds });
  }

  async delete(caller: Identity, password: string, device: Device): Promise<void> {
    await this.confirm(caller, password, device);
    const events = await this.database.prisma.$transaction(async (tx): Promise<AccessEvent[]> => {
      // One deletion at a time, so that two admins or two owners cannot each leave things to the other.
      await tx.$executeRaw`SELECT FROM instance FOR UPDATE`;
      // Nor may the account start or join a group while its groups are being handed on.
      await tx.$executeRaw`SELECT FROM users WHERE id = ${caller.id} FOR UPDATE`;
      const others = { id: { not: caller.id } };
      if (
        caller.admin &&
        (await tx.user.count({ where: others })) &&
        !(await tx.user.count({ where: { ...others, admin: true } }))
      ) {
        throw new DomainError('conflict', 'You are the only admin, so make someone else an admin first.');
      }
      await this.handovers.run(tx, caller.id);
      const erased = await this.erasers.run(tx, caller.id);
      const tokenIds = await deleteTokens(tx, { userId: caller.id });
      await tx.user.delete({ where: { id: caller.id } });
      return [{ type: 'tokens-revoked', tokenIds }, ...erased.flat()];
    }, DELETION);
    for (const event of events) this.events.publish(event);
  }

  /** Not "unauthenticated", which a client would take for having been signed out. */
  /** For an action that someone at an unattended device must not take. */
  async confirm(caller: Identity, password: string, device: Device): Promise<void> {
    if (!(await this.passwords.verify(caller.username, password, device.address))) {
      throw new DomainError('forbidden', 'That is not your current password.');
    }
  }

  private async requireAdmission(invite: string | null | undefined): Promise<void> {
    const { registration } = this.settings;
    if (registration === 'open') return;
    if (registration === 'closed')
      throw new DomainError('forbidden', 'Only an admin can make accounts on this server.');
    if (!invite)
      throw new DomainError('forbidden', 'You need an invitation to make an account on this server.');
    if (!(await this.admissions.run(invite)).includes(true)) {
      throw new DomainError(
        'forbidden',
        'This invitation has expired or was withdrawn, so ask for a new one.',
      );
    }
  }
}
