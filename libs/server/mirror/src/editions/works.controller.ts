import { Body, Controller, Get, Param, Put, Query } from '@nestjs/common';
import { Pin, Pins, Work, WorksPage, WorksQuery } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { PinsService } from './pins.service';
import { WorksService } from './works.service';

@Controller('api')
export class WorksController {
  constructor(
    private readonly works: WorksService,
    private readonly pins: PinsService,
  ) {}

  @Get('works')
  @Allow('reader')
  @Returns(WorksPage)
  list(@Query({ schema: WorksQuery }) query: WorksQuery): Promise<WorksPage> {
    return this.works.page(query);
  }

  @Get('works/:work')
  @Allow('reader')
  @Returns(Work)
  get(@Param('work') work: string): Promise<Work> {
    return this.works.get(work);
  }

  @Get('pins')
  @Allow('user')
  @Returns(Pins)
  ownPins(@Caller() caller: Identity): Promise<Pins> {
    return this.pins.ofUser(caller.id);
  }

  @Get('layers/:id/pin')
  @Allow('layer:read')
  @Returns(Pin)
  pinned(@Param('id') id: string): Promise<Pin> {
    return this.pins.get(id);
  }

  @Put('layers/:id/pin')
  @Allow('layer:moderate')
  @Returns(Pin)
  pin(@Caller() caller: Identity, @Param('id') id: string, @Body({ schema: Pin }) body: Pin): Promise<Pin> {
    return this.pins.set(caller, id, body);
  }
}
