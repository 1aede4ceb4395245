import { Module, type DynamicModule } from '@nestjs/common';
import { AuditController } from './audit/audit.controller';
import { AuditLog } from './audit/audit-log';
import { Database } from './database/database';
import { RateLimits } from './database/rate-limits';
import { AccessGuard } from './http/access.guard';
import { Addresses } from './http/addresses';
import { BodyInterceptor } from './http/body.interceptor';
import { LibraryAccess } from './http/library-access';
import { OpenApiController } from './http/openapi';
import { Origins } from './http/origins';
import { Spool } from './http/spool';
import { AuthorityController } from './https/authority.controller';
import { HttpsListener } from './https/https-listener';
import { Jobs } from './jobs/jobs';
import { Queues } from './jobs/queues';
import { AccessEvents } from './messaging/access-events';
import { Bus } from './messaging/bus';
import { Log } from './observability/log';
import { Metrics } from './observability/metrics';
import { OperationsController } from './observability/operations.controller';
import { Readiness } from './observability/readiness';
import { Settings } from './settings/settings';

/** What is opened before Nest starts and closed after it stops, so that every lifecycle hook can use it. */
export interface Resources {
  settings: Settings;
  log: Log;
  database: Database;
  bus: Bus;
}

@Module({})
export class PlatformModule {
  static using({ settings, log, database, bus }: Resources): DynamicModule {
    const shared = [
      { provide: Settings, useValue: settings },
      { provide: Log, useValue: log },
      { provide: Database, useValue: database },
      { provide: Bus, useValue: bus },
      AccessEvents,
      Addresses,
      AuditLog,
      HttpsListener,
      Jobs,
      LibraryAccess,
      Metrics,
      Origins,
      Queues,
      RateLimits,
      Readiness,
      Spool,
    ];
    return {
      module: PlatformModule,
      global: true,
      controllers: [
        OperationsController,
        ...(settings.roles.has('api') ? [OpenApiController, AuthorityController, AuditController] : []),
      ],
      providers: [...shared, AccessGuard, BodyInterceptor],
      exports: shared,
    };
  }
}
