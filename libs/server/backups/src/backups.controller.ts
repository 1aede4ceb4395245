import { Body, Controller, Get, HttpCode, Param, Patch, Post, Res } from '@nestjs/common';
import { Backups, BackupsChange, Password } from '@postil/api-schema';
import { AccountsService, type Device, FromDevice } from '@postil/server/accounts';
import { Allow, attachment, Caller, type Identity, Returns, sendStream } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { BackupsService } from './backups.service';

@Controller('api/admin/backups')
export class BackupsController {
  constructor(
    private readonly backups: BackupsService,
    private readonly accounts: AccountsService,
  ) {}

  @Get()
  @Allow('admin')
  @Returns(Backups)
  get(): Promise<Backups> {
    return this.backups.get();
  }

  @Patch()
  @Allow('admin')
  @Returns(Backups)
  change(@Caller() caller: Identity, @Body({ schema: BackupsChange }) body: BackupsChange): Promise<Backups> {
    return this.backups.change(caller, body);
  }

  @Post()
  @Allow('admin')
  @HttpCode(202)
  @Returns(Backups)
  start(): Promise<Backups> {
    return this.backups.start();
  }

  /** It holds everyone's private notes, so being signed in is not enough. */
  @Post(':name/download')
  @Allow('admin')
  async download(
    @Caller() caller: Identity,
    @Param('name') name: string,
    @Body({ schema: Password }) { password }: Password,
    @FromDevice() device: Device,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    await this.accounts.confirm(caller, password, device);
    const { sizeBytes, content } = await this.backups.read(caller, name);
    reply
      .status(200)
      .type('application/octet-stream')
      .headers({ 'content-disposition': attachment(name), 'content-length': sizeBytes });
    await sendStream(reply, content);
  }
}
