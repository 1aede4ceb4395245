import { Body, Controller, Delete, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import {
  Comparison,
  ManagedWorksPage,
  NewSubscription,
  RemovalQuery,
  Subscription,
  WorkJoin,
  WorkJoins,
  WorksQuery,
} from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { JoinsService } from './joins.service';
import { PlacedArchives } from './placed-archives';
import { SubscriptionsService } from './subscriptions.service';
import { SwitchesService } from './switches.service';
import { WorksService } from './works.service';

@Controller('api/admin')
export class EditionsController {
  constructor(
    private readonly works: WorksService,
    private readonly switches: SwitchesService,
    private readonly placed: PlacedArchives,
    private readonly subscriptions: SubscriptionsService,
    private readonly joins: JoinsService,
  ) {}

  @Get('works')
  @Allow('admin')
  @Returns(ManagedWorksPage)
  list(@Query({ schema: WorksQuery }) query: WorksQuery): Promise<ManagedWorksPage> {
    return this.works.managedPage(query);
  }

  @Get('joins')
  @Allow('admin')
  @Returns(WorkJoins)
  joined(): Promise<WorkJoins> {
    return this.joins.list();
  }

  @Post('joins')
  @Allow('admin')
  @HttpCode(204)
  join(@Caller() caller: Identity, @Body({ schema: WorkJoin }) body: WorkJoin): Promise<void> {
    return this.joins.join(caller, body);
  }

  @Delete('joins')
  @Allow('admin')
  @HttpCode(204)
  separate(@Caller() caller: Identity, @Query({ schema: WorkJoin }) query: WorkJoin): Promise<void> {
    return this.joins.separate(caller, query);
  }

  @Post('editions/:name/comparison')
  @Allow('admin')
  @HttpCode(202)
  @Returns(Comparison, 202)
  compare(@Param('name') name: string): Promise<Comparison> {
    return this.switches.compare(name);
  }

  @Get('editions/:name/comparison')
  @Allow('admin')
  @Returns(Comparison)
  comparison(@Param('name') name: string): Promise<Comparison> {
    return this.switches.comparison(name);
  }

  @Post('editions/:name/switch')
  @Allow('admin')
  @HttpCode(204)
  switchTo(@Caller() caller: Identity, @Param('name') name: string): Promise<void> {
    return this.switches.switchTo(caller, name);
  }

  @Delete('editions/:name')
  @Allow('admin')
  @HttpCode(204)
  async remove(
    @Caller() caller: Identity,
    @Param('name') name: string,
    @Query({ schema: RemovalQuery }) { unpin }: RemovalQuery,
  ): Promise<void> {
    await this.placed.remove(caller, await this.switches.removable(name), unpin);
  }

  @Get('subscriptions')
  @Allow('admin')
  @Returns(Subscription.array())
  subscribed(): Promise<Subscription[]> {
    return this.subscriptions.list();
  }

  @Post('subscriptions')
  @Allow('admin')
  @Returns(Subscription, 201)
  subscribe(
    @Caller() caller: Identity,
    @Body({ schema: NewSubscription }) body: NewSubscription,
  ): Promise<Subscription> {
    return this.subscriptions.subscribe(caller, body);
  }

  @Post('subscriptions/check')
  @Allow('admin')
  @HttpCode(202)
  check(): Promise<void> {
    return this.subscriptions.checkSoon();
  }

  @Delete('subscriptions/:id')
  @Allow('admin')
  @HttpCode(204)
  unsubscribe(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.subscriptions.unsubscribe(caller, id);
  }
}
