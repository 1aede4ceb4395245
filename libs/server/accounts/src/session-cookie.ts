import { Injectable } from '@nestjs/common';
import * as cookie from 'cookie';
import type { Session } from '@postil/api-schema';
import { Settings } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { SECURE_SESSION_COOKIE, SESSION_COOKIE } from './authenticator';

/** The longest that browsers keep a cookie. */
const LIFETIME_SECONDS = 400 * 24 * 3600;

@Injectable()
export class SessionCookie {
  constructor(private readonly settings: Settings) {}

  set(reply: FastifyReply, session: Session): Session {
    this.write(reply, session.token, LIFETIME_SECONDS);
    return session;
  }

  clear(reply: FastifyReply): void {
    this.write(reply, '', 0);
  }

  private write(reply: FastifyReply, token: string, maxAge: number): void {
    // A school's plain HTTP would never get a Secure cookie back.
    const secure = reply.request.protocol === 'https' || reply.request.headers.origin?.startsWith('https:');
    const path = this.settings.urlPrefix || '/';
    reply.header(
      'set-cookie',
      cookie.serialize(secure ? SECURE_SESSION_COOKIE : SESSION_COOKIE, token, {
        path,
        maxAge,
        secure,
        httpOnly: true,
        sameSite: 'lax',
      }),
    );
  }
}
