import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { type IssuedToken, type NewPersonalToken, type PersonalToken, TokenScope } from '@postil/api-schema';
import {
  AccessEvents,
  Database,
  DomainError,
  fingerprint,
  type Identity,
  type Prisma,
} from '@postil/server/platform';
import { deleteTokens } from './tokens.service';

const MAX_TOKENS = 100;
const PERSONAL = { scope: { not: null } };

const present = ({ id, label, scope, createdAt, usedAt }: Prisma.TokenGetPayload<object>): PersonalToken => ({
  ...{ id, name: label, scope: TokenScope.parse(scope) },
  ...{ createdAt: createdAt.toISOString(), lastUsedAt: usedAt?.toISOString() ?? null },
});

/** Tokens for a person's own programs. They are rows beside those of devices, so what ends those ends these too. */
@Injectable()
export class PersonalTokensService {
  constructor(
    private readonly database: Database,
    private readonly events: AccessEvents,
  ) {}

  issue({ id: userId, tokenId }: Identity, { name, scope }: NewPersonalToken): Promise<IssuedToken> {
    const token = `postil_${randomBytes(32).toString('base64url')}`;
    return this.database.prisma.$transaction(async (tx) => {
      // A change of password takes this lock too, so a device that it signs out leaves no token behind.
      await tx.$executeRaw`SELECT FROM users WHERE id = ${userId} FOR NO KEY UPDATE`;
      if (!(await tx.token.count({ where: { id: tokenId } })))
        throw new DomainError('unauthenticated', 'You have been signed out, so sign in again.');
      if ((await tx.token.count({ where: { userId, ...PERSONAL } })) >= MAX_TOKENS)
        throw new DomainError('conflict', 'You have as many tokens as you can have, so revoke one first.');
      const made = await tx.token.create({ data: { userId, label: name, scope, hash: fingerprint(token) } });
      return { ...present(made), token };
    });
  }

  async list(userId: string): Promise<PersonalToken[]> {
    const where = { userId, ...PERSONAL };
    return (await this.database.prisma.token.findMany({ where, orderBy: { createdAt: 'desc' } })).map(
      present,
    );
  }

  async revoke(userId: string, id: string): Promise<void> {
    const tokenIds = await deleteTokens(this.database.prisma, { id, userId, ...PERSONAL });
    if (tokenIds.length === 0) throw new DomainError('not-found', 'You have no such token.');
    this.events.publish({ type: 'tokens-revoked', tokenIds });
  }
}
