import { Body, Controller, Delete, Get, HttpCode, Param, Post, Res } from '@nestjs/common';
import { Account, Credentials, Password, ServerInfo } from '@postil/api-schema';
import { Addresses, Allow, Caller, Returns, Settings, type Identity } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { AccountsService } from './accounts.service';
import { FromDevice, type Device } from './device';
import { FirstAdmin } from './first-admin';
import { SessionCookie } from './session-cookie';

@Controller('api')
export class AccountsController {
  constructor(
    private readonly settings: Settings,
    private readonly addresses: Addresses,
    private readonly accounts: AccountsService,
    private readonly firstAdmin: FirstAdmin,
    private readonly cookie: SessionCookie,
  ) {}

  @Get('server')
  @Allow('anyone')
  @Returns(ServerInfo)
  async server(): Promise<ServerInfo> {
    const needsSetup = await this.firstAdmin.isNeeded();
    return { registration: this.settings.registration, needsSetup, addresses: this.addresses.shared() };
  }

  @Delete('account')
  @Allow('user')
  @HttpCode(204)
  async deleteAccount(
    @Caller() caller: Identity,
    @Body({ schema: Password }) body: Password,
    @FromDevice() device: Device,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    await this.accounts.delete(caller, body.password, device);
    this.cookie.clear(reply);
  }

  @Get('admin/users')
  @Allow('admin')
  @Returns(Account.array())
  list(): Promise<Account[]> {
    return this.accounts.list();
  }

  @Post('admin/users')
  @Allow('admin')
  @Returns(Account, 201)
  create(@Body({ schema: Credentials }) body: Credentials): Promise<Account> {
    return this.accounts.create(body);
  }

  @Post('admin/users/:id/password')
  @Allow('admin')
  @HttpCode(204)
  resetPassword(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: Password }) body: Password,
  ): Promise<void> {
    return this.accounts.resetPassword(caller, id, body.password);
  }
}
