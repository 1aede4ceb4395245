import { Body, Controller, Delete, Get, HttpCode, Param, Post, Res } from '@nestjs/common';
import {
  Account,
  Credentials,
  PasswordChange,
  Registration,
  Session,
  Setup,
  SignedInDevice,
} from '@postil/api-schema';
import { Allow, Caller, Returns, type Identity } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { AccountsService } from './accounts.service';
import { FromDevice, type Device } from './device';
import { FirstAdmin } from './first-admin';
import { SessionCookie } from './session-cookie';
import { TokensService } from './tokens.service';
import { toAccount } from './users';

@Controller('api/auth')
export class AuthController {
  constructor(
    private readonly accounts: AccountsService,
    private readonly tokens: TokensService,
    private readonly firstAdmin: FirstAdmin,
    private readonly cookie: SessionCookie,
  ) {}

  @Post('register')
  @Allow('anyone')
  @Returns(Session, 201)
  async register(
    @Body({ schema: Registration }) body: Registration,
    @FromDevice() device: Device,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Session> {
    return this.cookie.set(reply, await this.accounts.register(body, device));
  }

  @Post('login')
  @Allow('anyone')
  @HttpCode(200)
  @Returns(Session)
  async login(
    @Body({ schema: Credentials }) body: Credentials,
    @FromDevice() device: Device,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Session> {
    return this.cookie.set(reply, await this.accounts.signIn(body, device));
  }

  @Post('setup')
  @Allow('anyone')
  @Returns(Session, 201)
  async setup(
    @Body({ schema: Setup }) body: Setup,
    @FromDevice() device: Device,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Session> {
    return this.cookie.set(reply, await this.tokens.issue(await this.firstAdmin.claim(body), device.label));
  }

  @Post('logout')
  @Allow('user')
  @HttpCode(204)
  async logout(@Caller() caller: Identity, @Res({ passthrough: true }) reply: FastifyReply): Promise<void> {
    await this.tokens.revoke(caller.id, caller.tokenId);
    this.cookie.clear(reply);
  }

  @Get('me')
  @Allow('user', { tokens: 'read' })
  @Returns(Account)
  me(@Caller() caller: Identity): Account {
    return toAccount(caller);
  }

  @Post('password')
  @Allow('user')
  @HttpCode(204)
  changePassword(
    @Caller() caller: Identity,
    @Body({ schema: PasswordChange }) body: PasswordChange,
    @FromDevice() device: Device,
  ): Promise<void> {
    return this.accounts.changePassword(caller, body, device);
  }

  @Get('devices')
  @Allow('user')
  @Returns(SignedInDevice.array())
  devices(@Caller() caller: Identity): Promise<SignedInDevice[]> {
    return this.tokens.devices(caller);
  }

  @Delete('devices/:id')
  @Allow('user')
  @HttpCode(204)
  signOutDevice(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.tokens.revoke(caller.id, id);
  }
}
