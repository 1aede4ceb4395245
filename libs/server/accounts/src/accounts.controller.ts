import { Body, Controller, Delete, Get, HttpCode, Param, Post, Res } from '@nestjs/common';
import { Account, Credentials, Password, ServerInfo } from '@postil/api-schema';
import {
  Addresses,
  Allow,
  AuditLog,
  Caller,
  HttpsListener,
  type Identity,
  Returns,
  Settings,
} from '@postil/server/platform';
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
    private readonly https: HttpsListener,
    private readonly accounts: AccountsService,
    private readonly firstAdmin: FirstAdmin,
    private readonly cookie: SessionCookie,
    private readonly audit: AuditLog,
  ) {}

  @Get('server')
  @Allow('anyone')
  @Returns(ServerInfo)
  async server(): Promise<ServerInfo> {
    const needsSetup = await this.firstAdmin.isNeeded();
    const { port, authority } = this.https;
    const https = port ? { port, authority: authority?.certificate.fingerprint256 } : undefined;
    return {
      registration: this.settings.registration,
      limits: {
        messageBytes: this.settings.limits.messageBytes,
        sidecarBytes: this.settings.limits.sidecarBytes,
        accountBytes: this.settings.limits.storageBytesPerUser,
      },
      needsSetup,
      addresses: this.addresses.shared(),
      https,
    };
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
    await this.audit.record(caller, 'user.delete', caller.username);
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
  async create(
    @Caller() caller: Identity,
    @Body({ schema: Credentials }) body: Credentials,
  ): Promise<Account> {
    const account = await this.accounts.create(body);
    await this.audit.record(caller, 'user.create', account.username);
    return account;
  }

  @Post('admin/users/:id/password')
  @Allow('admin')
  @HttpCode(204)
  async resetPassword(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: Password }) body: Password,
  ): Promise<void> {
    await this.accounts.resetPassword(caller, id, body.password);
    await this.audit.record(caller, 'user.reset-password', await this.accounts.usernameOf(id));
  }
}
