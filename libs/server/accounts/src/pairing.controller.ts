import { Body, Controller, Delete, HttpCode, Post, Res } from '@nestjs/common';
import { Pairing, PairingCode, Session, User } from '@postil/api-schema';
import { Allow, Caller, Returns, type Identity } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { FromDevice, type Device } from './device';
import { PairingService } from './pairing.service';
import { SessionCookie } from './session-cookie';

@Controller('api/auth')
export class PairingController {
  constructor(
    private readonly pairing: PairingService,
    private readonly cookie: SessionCookie,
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
    @Body({ schema: PairingCode }) { code }: PairingCode,
    @FromDevice() device: Device,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Session> {
    return this.cookie.set(reply, await this.pairing.accept(code, device.label));
  }
}
