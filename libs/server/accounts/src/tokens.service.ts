import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Session, SignedInDevice } from '@postil/api-schema';
import {
  AccessEvents,
  Database,
  DomainError,
  fingerprint,
  type Identity,
  type Prisma,
  type Transaction,
} from '@postil/server/platform';
import { toAccount, type StoredUser } from './users';

const MAX_DEVICES = 1000;

/** Returns the ids of the tokens, to announce after the commit. */
export async function deleteTokens(tx: Transaction, where: Prisma.TokenWhereInput): Promise<string[]> {
  const ids = (await tx.token.findMany({ where, select: { id: true } })).map(({ id }) => id);
  await tx.token.deleteMany({ where: { id: { in: ids } } });
  return ids;
}

/** Tokens do not expire: a device may be offline for a term, and school clocks are often wrong. */
@Injectable()
export class TokensService {
  constructor(
    private readonly database: Database,
    private readonly events: AccessEvents,
  ) {}

  async issue(user: StoredUser, label: string): Promise<Session> {
    const token = randomBytes(32).toString('base64url');
    const oldest = await this.database.prisma.$transaction(async (tx) => {
      // A password that was reset while it was being checked must not yield a token.
      const unchanged = await tx.$executeRaw`
        SELECT FROM users WHERE id = ${user.id} AND password_hash = ${user.passwordHash} FOR SHARE`;
      if (!unchanged) throw new DomainError('unauthenticated', 'The password has just been changed.');
      const userId = user.id;
      await tx.token.create({ data: { userId, label, hash: fingerprint(token) } });
      return tx.token.findMany({
        where: { userId, scope: null },
        orderBy: { createdAt: 'desc' },
        skip: MAX_DEVICES,
      });
    });
    for (const { id } of oldest) await this.revoke(user.id, id);
    return { token, user: toAccount(user) };
  }

  async devices(caller: Identity): Promise<SignedInDevice[]> {
    const tokens = await this.database.prisma.token.findMany({
      where: { userId: caller.id, scope: null },
      orderBy: { createdAt: 'desc' },
    });
    return tokens.map(({ id, label, createdAt }) => ({
      id,
      label,
      createdAt: createdAt.toISOString(),
      current: id === caller.tokenId,
    }));
  }

  async revoke(userId: string, id: string): Promise<void> {
    const tokenIds = await deleteTokens(this.database.prisma, { id, userId, scope: null });
    if (tokenIds.length === 0) throw new DomainError('not-found', 'That device is not signed in.');
    this.events.publish({ type: 'tokens-revoked', tokenIds });
  }
}
