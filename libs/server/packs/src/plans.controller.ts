import { Body, Controller, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { Pack, PackRequest, Plan, Suggestion, TopicQuery } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns, whileWanted } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { PackSources } from './pack-sources';
import { PacksService } from './packs.service';
import { PlansService } from './plans.service';
import { TopicsService } from './topics.service';

@Controller('api/zim')
export class PlansController {
  constructor(
    private readonly sources: PackSources,
    private readonly plans: PlansService,
    private readonly packs: PacksService,
    private readonly topics: TopicsService,
  ) {}

  @Get('topics')
  @Allow('user')
  @Returns(Suggestion.array())
  async suggest(
    @Caller() caller: Identity,
    @Query({ schema: TopicQuery }) { source, q, limit }: TopicQuery,
  ): Promise<Suggestion[]> {
    return this.topics.suggest(await this.sources.resolve(caller, source), q, limit);
  }

  @Post('plan')
  @HttpCode(200)
  @Allow('user')
  @Returns(Plan)
  async plan(
    @Caller() caller: Identity,
    @Body({ schema: PackRequest.omit({ option: true }) }) request: PackRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Plan> {
    const gone = whileWanted(reply);
    const source = await this.sources.resolve(caller, request.source);
    return (await this.plans.plan(caller, source, request, gone)).plan;
  }

  @Post('download-filtered')
  @HttpCode(202)
  @Allow('user')
  @Returns(Pack, 202)
  request(
    @Caller() caller: Identity,
    @Body({ schema: PackRequest }) request: PackRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Pack> {
    return this.packs.request(caller, request, whileWanted(reply));
  }
}
