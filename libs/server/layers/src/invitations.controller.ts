import { Body, Controller, Delete, Get, HttpCode, Param, Post } from '@nestjs/common';
import { AcceptedInvite, Invite, InvitePreview, NewInvite } from '@postil/api-schema';
import { Allow, Caller, Returns, type Identity } from '@postil/server/platform';
import { InvitationsService } from './invitations.service';

@Controller('api')
export class InvitationsController {
  constructor(private readonly invitations: InvitationsService) {}

  @Post('layers/:id/invites')
  @Allow('layer:moderate')
  @Returns(Invite, 201)
  create(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: NewInvite }) body: NewInvite,
  ): Promise<Invite> {
    return this.invitations.create(caller.id, id, body);
  }

  @Get('layers/:id/invites')
  @Allow('layer:moderate')
  @Returns(Invite.array())
  list(@Caller() caller: Identity, @Param('id') id: string): Promise<Invite[]> {
    return this.invitations.list(caller.id, id);
  }

  @Delete('layers/:id/invites/:code')
  @Allow('layer:moderate')
  @HttpCode(204)
  revoke(@Caller() caller: Identity, @Param('id') id: string, @Param('code') code: string): Promise<void> {
    return this.invitations.revoke(caller.id, id, code);
  }

  @Get('invites/:code')
  @Allow('anyone')
  @Returns(InvitePreview)
  preview(@Param('code') code: string): Promise<InvitePreview> {
    return this.invitations.preview(code);
  }

  @Post('invites/:code/accept')
  @Allow('user')
  @HttpCode(200)
  @Returns(AcceptedInvite)
  accept(@Caller() caller: Identity, @Param('code') code: string): Promise<AcceptedInvite> {
    return this.invitations.accept(caller.id, code);
  }
}
