import { Body, Controller, Delete, Get, HttpCode, Param, Post, Put, Query, Req, Res } from '@nestjs/common';
import { HandoutList, HandoutQuery, MAX_HANDOUT_BYTES, SavedHandout } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { LibraryService, sendBytes } from '@postil/server/library';
import {
  Allow,
  attachment,
  Caller,
  FileBody,
  type Identity,
  RequestedBy,
  Returns,
  type Upload,
} from '@postil/server/platform';
import { readChunks } from '@postil/zim';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { HandoutsService } from './handouts.service';

/** A handout's id is its layer's, so the layer's permissions are the handout's. */
@Controller('api')
export class HandoutsController {
  constructor(
    private readonly handouts: HandoutsService,
    private readonly library: LibraryService,
  ) {}

  @Get('handouts')
  @Allow('user')
  @Returns(HandoutList)
  list(@Caller() caller: Identity): Promise<HandoutList> {
    return this.handouts.list(caller);
  }

  @Post('classes/:id/handouts')
  @Allow('class:teach')
  @FileBody(MAX_HANDOUT_BYTES)
  @Returns(SavedHandout, 201)
  addToClass(
    @Caller() caller: Identity,
    @RequestedBy() requester: Requester,
    @Param('id') id: string,
    @Query({ schema: HandoutQuery }) query: HandoutQuery,
    @Body() upload: Upload,
  ): Promise<SavedHandout> {
    return this.handouts.addToClass(id, { ...query, caller, requester, upload });
  }

  @Post('layers/:id/handouts')
  @Allow('layer:moderate')
  @FileBody(MAX_HANDOUT_BYTES)
  @Returns(SavedHandout, 201)
  addToGroup(
    @Caller() caller: Identity,
    @RequestedBy() requester: Requester,
    @Param('id') id: string,
    @Query({ schema: HandoutQuery }) query: HandoutQuery,
    @Body() upload: Upload,
  ): Promise<SavedHandout> {
    return this.handouts.addToGroup(id, { ...query, caller, requester, upload });
  }

  @Put('layers/:id/handout')
  @Allow('layer:moderate')
  @FileBody(MAX_HANDOUT_BYTES)
  @Returns(SavedHandout)
  correct(
    @Caller() caller: Identity,
    @RequestedBy() requester: Requester,
    @Param('id') id: string,
    @Query({ schema: HandoutQuery }) query: HandoutQuery,
    @Body() upload: Upload,
  ): Promise<SavedHandout> {
    return this.handouts.correct(id, { ...query, caller, requester, upload });
  }

  @Delete('layers/:id/handout')
  @Allow('layer:moderate')
  @HttpCode(204)
  remove(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.handouts.remove(caller, id);
  }

  /** Its archive, whole or by ranges. */
  @Get('layers/:id/handout')
  @Allow('layer:read')
  async download(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { name } = (await this.handouts.get(caller.id, id)).archive;
    const { archive, version } = await this.library.for(caller.id).get(name);
    void reply.type('application/x-zim').header('content-disposition', attachment(`${name}.zim`));
    sendBytes(request, reply, {
      size: archive.source.size,
      etag: `"${version}"`,
      read: (start, end) => readChunks(archive.source, start, end),
    });
  }
}
