import { Injectable } from '@nestjs/common';
import { AuthGuard, PassportStrategy } from '@nestjs/passport';
import type { Identity } from '@postil/server/platform';
import type { FastifyRequest } from 'fastify';
import { Strategy } from 'passport-custom';
import { Authenticator } from './authenticator';

@Injectable()
export class TokenStrategy extends PassportStrategy(Strategy, 'token') {
  constructor(private readonly authenticator: Authenticator) {
    super();
  }

  validate(request: FastifyRequest): Promise<Identity> {
    return this.authenticator.identifyRequest(request.raw);
  }
}

/** Leaves the caller in `request.user`. Another way of signing in is one more Passport strategy here. */
@Injectable()
export class SignedInGuard extends AuthGuard(['token']) {}
