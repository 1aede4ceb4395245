import { Controller, Delete, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { CommonsSenders, RestoredRevision, RevisionPage, RevisionsQuery } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { CommonsHistory } from './commons-history';
import { RevisionsService } from './revisions.service';

@Controller('api/layers/:id')
export class RevisionsController {
  constructor(
    private readonly revisions: RevisionsService,
    private readonly history: CommonsHistory,
  ) {}

  @Get('senders')
  @Allow('layer:read')
  @Returns(CommonsSenders)
  async senders(@Caller() caller: Identity, @Param('id') layerId: string): Promise<CommonsSenders> {
    return { senders: await this.history.senders(layerId, caller.id) };
  }

  @Get('revisions')
  @Allow('layer:read')
  @Returns(RevisionPage)
  list(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Query({ schema: RevisionsQuery }) query: RevisionsQuery,
  ): Promise<RevisionPage> {
    return this.revisions.list(caller.id, layerId, query);
  }

  @Post('revisions/:revisionId/restore')
  @Allow('layer:write')
  @HttpCode(200)
  @Returns(RestoredRevision)
  restore(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('revisionId') revisionId: string,
  ): Promise<RestoredRevision> {
    return this.revisions.restore(caller.id, layerId, revisionId);
  }

  @Delete('revisions/:revisionId')
  @Allow('layer:read')
  @HttpCode(204)
  delete(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('revisionId') revisionId: string,
  ): Promise<void> {
    return this.revisions.delete(caller.id, layerId, revisionId);
  }
}
