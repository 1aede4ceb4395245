import { Body, Controller, Delete, Get, HttpCode, Param, Patch, Post, Query, Res } from '@nestjs/common';
import {
  ClassMember,
  MAX_ROSTER_BYTES,
  MemberName,
  NewTeacher,
  PasswordResets,
  RosterImport,
  RosterPreview,
  RosterQuery,
  SignInCard,
} from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { writeRoster } from '@postil/roster';
import { Allow, BytesBody, Caller, type Identity, RequestedBy, Returns } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { ClassMembersService } from './members.service';
import { RosterService } from './roster.service';
import { sendCsv } from './send-csv';

@Controller('api/classes/:id')
export class ClassMembersController {
  constructor(
    private readonly members: ClassMembersService,
    private readonly roster: RosterService,
  ) {}

  @Get('members')
  @Allow('class:manage')
  @Returns(ClassMember.array())
  list(@Caller() caller: Identity, @Param('id') id: string): Promise<ClassMember[]> {
    return this.members.list(caller, id);
  }

  @Patch('members/:userId')
  @Allow('class:manage')
  @HttpCode(204)
  rename(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Param('userId') userId: string,
    @Body({ schema: MemberName }) body: MemberName,
  ): Promise<void> {
    return this.members.rename(caller, id, userId, body.name);
  }

  @Delete('members/:userId')
  @Allow('class:manage')
  @HttpCode(204)
  remove(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Param('userId') userId: string,
  ): Promise<void> {
    return this.members.remove(caller, id, userId);
  }

  @Post('teachers')
  @Allow('class:manage')
  @HttpCode(204)
  addTeacher(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: NewTeacher }) body: NewTeacher,
  ): Promise<void> {
    return this.members.addTeacher(caller, id, body.username);
  }

  @Post('passwords')
  @Allow('class:manage')
  @HttpCode(200)
  @Returns(SignInCard.array())
  resetPasswords(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: PasswordResets }) body: PasswordResets,
  ): Promise<SignInCard[]> {
    return this.members.resetPasswords(caller, id, body.userIds);
  }

  @Get('roster')
  @Allow('class:manage')
  async export(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    return sendCsv(reply, 'roster', writeRoster(await this.members.list(caller, id)));
  }

  @Post('roster/preview')
  @Allow('class:manage')
  @HttpCode(200)
  @BytesBody(MAX_ROSTER_BYTES)
  @Returns(RosterPreview)
  preview(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body() file: Buffer,
    @Query({ schema: RosterQuery }) query: RosterQuery,
    @RequestedBy() { signal }: Required<Requester>,
  ): Promise<RosterPreview> {
    return this.roster.preview(caller, id, file, query, signal);
  }

  @Post('roster')
  @Allow('class:manage')
  @HttpCode(200)
  @BytesBody(MAX_ROSTER_BYTES)
  @Returns(RosterImport)
  import(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body() file: Buffer,
    @Query({ schema: RosterQuery }) query: RosterQuery,
    @RequestedBy() { signal }: Required<Requester>,
  ): Promise<RosterImport> {
    return this.roster.import(caller, id, file, query, signal);
  }
}
