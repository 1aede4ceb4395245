import { Body, Controller, Delete, HttpCode, Post, Res } from '@nestjs/common';
import { Pairing, PairingAcceptance, PairingCode, Session, User } from '@postil/api-schema';
import { Allow, Caller, DomainError, Returns, type Identity } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { Authenticator } from './authenticator';
import { FromDevice, type Device } from './device';
import { PairingService } from './pairing.service';
import { SessionCookie } from './session-cookie';
import { TokensService } from './tokens.service';

@Controller('api/auth')
export class PairingController {
  constructor(
    private readonly pairing: PairingService,
    private readonly cookie: SessionCookie,
    private readonly authenticator: Authenticator,
    private readonly tokens: TokensService,
  ) {}

  @Post('pairing')
  @Allow('user')
  @Returns(Pairing, 201)
  offer(@Caller() caller: Identity): Promise<Pairing> {
    return this.pairing.offer(caller);
  }

  @Delete('pairing')
  @Allow('user')
  @HttpCode(204)
  withdraw(@Caller() caller: Identity): Promise<void> {
    return this.pairing.withdraw(caller);
  }

  @Post('pairing/preview')
  @Allow('anyone')
  @HttpCode(200)
  @Returns(User)
  preview(@Body({ schema: PairingCode }) { code }: PairingCode): Promise<User> {
    return this.pairing.preview(code);
  }

  @Post('pairing/accept')
  @Allow('anyone')
  @HttpCode(200)
  @Returns(Session)
  async accept(
    @Body({ schema: PairingAcceptance }) { code, replace }: PairingAcceptance,
    @FromDevice() device: Device,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Session> {
    const session = await this.pairing.accept(code, device.label);
    // The code is spent, so the reply must go out even if the old sign-in has ended already.
    if (replace)
      await this.authenticator
        .identifyRequest(reply.request.raw)
        .then(({ id, tokenId }) => this.tokens.revoke(id, tokenId))
        .catch((error: unknown) => {
          if (!(error instanceof DomainError)) throw error;
        });
    return this.cookie.set(reply, session);
  }
}
