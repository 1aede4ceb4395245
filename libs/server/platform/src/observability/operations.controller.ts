import { Controller, Get, Header } from '@nestjs/common';
import { Registry } from 'prom-client';
import { DomainError } from '@postil/heavy-work';
import { Allow } from '../http/access';
import { Metrics } from './metrics';
import { Readiness } from './readiness';

@Controller()
export class OperationsController {
  constructor(
    private readonly readiness: Readiness,
    private readonly registry: Metrics,
  ) {}

  @Get('healthz')
  @Allow('anyone')
  health(): { status: string } {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Allow('anyone')
  async ready(): Promise<{ status: string }> {
    const failing = await this.readiness.failing();
    if (failing.length > 0) throw new DomainError('unavailable', `Not ready: ${failing.join(', ')}.`);
    return { status: 'ready' };
  }

  @Get('metrics')
  @Allow('metrics')
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  metrics(): Promise<string> {
    return this.registry.metrics();
  }
}
