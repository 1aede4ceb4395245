import { createReadStream } from 'node:fs';
import { Controller, Delete, Get, HttpCode, Param, Post, Req, Res } from '@nestjs/common';
import { Pack, PackList } from '@postil/api-schema';
import { sendBytes } from '@postil/server/library';
import {
  Allow,
  attachment,
  Caller,
  type Identity,
  Returns,
  sendEvents,
  whileWanted,
} from '@postil/server/platform';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { PackEvents } from './pack-events';
import { PacksService } from './packs.service';

@Controller('api/zim/packs')
export class PacksController {
  constructor(
    private readonly packs: PacksService,
    private readonly events: PackEvents,
  ) {}

  @Get()
  @Allow('user')
  @Returns(PackList)
  list(@Caller() caller: Identity): Promise<PackList> {
    return this.packs.list(caller);
  }

  @Get(':id')
  @Allow('user')
  @Returns(Pack)
  get(@Caller() caller: Identity, @Param('id') id: string): Promise<Pack> {
    return this.packs.get(caller, id);
  }

  @Get(':id/events')
  @Allow('user')
  async follow(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const events = await this.events.open(caller, id, whileWanted(reply));
    await sendEvents(reply.header('cache-control', 'no-store'), events);
  }

  @Post(':id/pause')
  @HttpCode(200)
  @Allow('user')
  @Returns(Pack)
  pause(@Caller() caller: Identity, @Param('id') id: string): Promise<Pack> {
    return this.packs.setPaused(caller, id, true);
  }

  @Post(':id/resume')
  @HttpCode(200)
  @Allow('user')
  @Returns(Pack)
  resume(@Caller() caller: Identity, @Param('id') id: string): Promise<Pack> {
    return this.packs.setPaused(caller, id, false);
  }

  @Delete(':id')
  @HttpCode(204)
  @Allow('user')
  release(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.packs.release(caller, id);
  }

  @Get(':id/file')
  @Allow('user')
  async download(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { pack, path } = await this.packs.fileOf(caller, id);
    reply.type('application/x-zim').headers({
      'cache-control': 'private, no-cache',
      'content-disposition': attachment(pack.fileName),
    });
    sendBytes(request, reply, {
      size: pack.result!.sizeBytes,
      etag: `"${pack.result!.archiveId}"`,
      read: (start, end) => createReadStream(path, { start, end: end - 1, highWaterMark: 1 << 18 }),
    });
  }
}
