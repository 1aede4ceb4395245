import { Body, Controller, Delete, Get, HttpCode, Post } from '@nestjs/common';
import { History, HistoryReport } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { HistoryService } from './history.service';

@Controller('api/history')
export class HistoryController {
  constructor(private readonly history: HistoryService) {}

  @Get()
  @Allow('user')
  @Returns(History)
  list(@Caller() caller: Identity): Promise<History> {
    return this.history.list(caller.id);
  }

  @Post()
  @Allow('user')
  @HttpCode(200)
  @Returns(History)
  report(@Caller() caller: Identity, @Body({ schema: HistoryReport }) body: HistoryReport): Promise<History> {
    return this.history.merge(caller.id, body);
  }

  @Delete()
  @Allow('user')
  @HttpCode(204)
  clear(@Caller() caller: Identity): Promise<void> {
    return this.history.clear(caller.id);
  }
}
