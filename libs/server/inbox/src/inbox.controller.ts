import { Body, Controller, Get, HttpCode, Post, Query, Req } from '@nestjs/common';
import { Inbox, InboxQuery, InboxReading } from '@postil/api-schema';
import { Addresses, Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import type { FastifyRequest } from 'fastify';
import { InboxService } from './inbox.service';

@Controller('api/inbox')
export class InboxController {
  constructor(
    private readonly addresses: Addresses,
    private readonly inbox: InboxService,
  ) {}

  @Get()
  @Allow('user')
  @Returns(Inbox)
  list(
    @Caller() caller: Identity,
    @Query({ schema: InboxQuery }) query: InboxQuery,
    @Req() request: FastifyRequest,
  ): Promise<Inbox> {
    return this.inbox.list(caller.id, query, this.addresses.seenBy(request));
  }

  @Post('read')
  @HttpCode(204)
  @Allow('user')
  markRead(@Caller() caller: Identity, @Body({ schema: InboxReading }) reading: InboxReading): Promise<void> {
    return this.inbox.markRead(caller.id, reading);
  }
}
