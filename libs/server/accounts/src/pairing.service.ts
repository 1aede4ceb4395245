import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Pairing, Session, User } from '@postil/api-schema';
import { Database, DomainError, fingerprint, type Identity } from '@postil/server/platform';
import { TokensService } from './tokens.service';
import type { StoredUser } from './users';

const LIFETIME_SECONDS = 300;

const spent = (): DomainError =>
  new DomainError('gone', 'This code has been used or is too old, so show a new one on your other device.');

/** Lets a signed-in device sign another in. A code works once, and dies with the sign-in that made it. */
@Injectable()
export class PairingService {
  constructor(
    private readonly database: Database,
    private readonly tokens: TokensService,
  ) {}

  async offer({ tokenId }: Identity): Promise<Pairing> {
    const code = randomBytes(16).toString('base64url');
    const fresh = { hash: fingerprint(code), expiresAt: new Date(Date.now() + LIFETIME_SECONDS * 1000) };
    await this.database.prisma.pairing.upsert({
      where: { tokenId },
      create: { tokenId, ...fresh },
      update: fresh,
    });
    return { code, expiresInSeconds: LIFETIME_SECONDS };
  }

  async withdraw({ tokenId }: Identity): Promise<void> {
    await this.database.prisma.pairing.deleteMany({ where: { tokenId } });
  }

  async preview(code: string): Promise<User> {
    const { id, username } = await this.userOf(code);
    return { id, username };
  }

  async accept(code: string, label: string): Promise<Session> {
    const user = await this.userOf(code);
    // Of two devices that scan at once, only the one that deletes the row gets in.
    const { count } = await this.database.prisma.pairing.deleteMany({ where: { hash: fingerprint(code) } });
    if (count === 0) throw spent();
    return this.tokens.issue(user, label);
  }

  private async userOf(code: string): Promise<StoredUser> {
    const pairing = await this.database.prisma.pairing.findUnique({
      where: { hash: fingerprint(code), expiresAt: { gt: new Date() } },
      select: { token: { select: { user: true } } },
    });
    if (!pairing) throw spent();
    return pairing.token.user;
  }
}
