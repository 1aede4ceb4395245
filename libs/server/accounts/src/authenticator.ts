import type { IncomingMessage } from 'node:http';
import * as cookie from 'cookie';
import { Injectable } from '@nestjs/common';
import { BatchedReads } from '@postil/heavy-work';
import {
  bearerToken,
  Database,
  DomainError,
  fingerprint,
  Origins,
  type Identity,
} from '@postil/server/platform';

export const SESSION_COOKIE = 'postil_session';
/** A name of its own, as a browser lets plain HTTP neither see nor replace a Secure cookie of the same host. */
export const SECURE_SESSION_COOKIE = `__Secure-${SESSION_COOKIE}`;

function cookieToken(request: IncomingMessage): string | undefined {
  const cookies = cookie.parse(request.headers.cookie ?? '');
  return cookies[SECURE_SESSION_COOKIE] ?? cookies[SESSION_COOKIE];
}

/** Turns a request's credentials into who is calling, or throws. */
@Injectable()
export class Authenticator {
  /** A school's sockets all come back at once. */
  private readonly socketHolders = new BatchedReads((hashes: string[]) => this.holdersOf(hashes));

  constructor(
    private readonly database: Database,
    private readonly origins: Origins,
  ) {}

  identifyRequest(request: IncomingMessage): Promise<Identity> {
    return this.identify(
      bearerToken(request) ?? cookieToken(request),
      request.headers['x-postil-user']?.toString(),
    );
  }

  async identifySocket(request: IncomingMessage, query: URLSearchParams): Promise<Identity> {
    const token = query.get('token') ?? bearerToken(request);
    if (token === undefined) this.origins.require(request);
    return this.identify(token ?? cookieToken(request), query.get('user') ?? undefined, this.socketHolders);
  }

  /** On a shared device the cookie may be the next person's by now, so a client says whom it acts for. */
  private async identify(
    token: string | undefined,
    actingFor?: string,
    batched?: BatchedReads<string, Identity | undefined>,
  ): Promise<Identity> {
    if (!token) throw new DomainError('unauthenticated', 'Sign in to do this.');
    const hash = fingerprint(token);
    const identity = batched ? await batched.read(hash) : (await this.holdersOf([hash]))[0];
    if (!identity) throw new DomainError('unauthenticated', 'You have been signed out, so sign in again.');
    if (actingFor && actingFor !== identity.id) {
      throw new DomainError('unauthenticated', 'Someone else is signed in on this device.');
    }
    if (identity.scope)
      await this.database.prisma.$executeRaw`
        UPDATE tokens SET used_at = now()
        WHERE id = ${identity.tokenId} AND date_trunc('minute', used_at) IS DISTINCT FROM date_trunc('minute', now())`;
    return identity;
  }

  private async holdersOf(hashes: string[]): Promise<(Identity | undefined)[]> {
    const rows = await this.database.prisma.$queryRaw<(Identity & { hash: string })[]>`
      SELECT t.hash, u.id, u.username, u.admin AND t.scope IS NULL AS admin, t.id AS "tokenId", t.scope
      FROM tokens t JOIN users u ON u.id = t.user_id WHERE t.hash = ANY (${hashes})`;
    const byHash = new Map(rows.map(({ hash, ...identity }) => [hash, identity]));
    return hashes.map((hash) => byHash.get(hash));
  }

  /** Those of the tokens that have been revoked. */
  async revokedTokens(tokenIds: Iterable<string>): Promise<Set<string>> {
    const { rows } = await this.database.pool.query<{ id: string }>(
      'SELECT id FROM unnest($1::text[]) held (id) WHERE NOT EXISTS (SELECT FROM tokens t WHERE t.id = held.id)',
      [[...tokenIds]],
    );
    return new Set(rows.map(({ id }) => id));
  }
}
