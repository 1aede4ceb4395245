import 'reflect-metadata';
import type { INestApplication, LoggerService, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { Gauge } from 'prom-client';
import { isDatabaseDown } from './database/database-errors';
import { openDatabase } from './database/open-database';
import { withDeadline } from './deadline';
import { AccessGuard } from './http/access.guard';
import { BodyInterceptor } from './http/body.interceptor';
import { OpenApiController } from './http/openapi';
import { probePort } from './http/probe-port';
import { ProblemFilter } from './http/problem.filter';
import { validationPipe } from './http/schemas';
import { HttpsListener } from './https/https-listener';
import { Jobs } from './jobs/jobs';
import { Bus } from './messaging/bus';
import { Log } from './observability/log';
import { Metrics } from './observability/metrics';
import { logRoutes, observeRequests } from './observability/observe-requests';
import { Readiness } from './observability/readiness';
import { PlatformModule, type Resources } from './platform.module';
import type { Settings } from './settings/settings';
import { cannot } from './system-error';

/** What one role adds to a process. */
export interface RoleDefinition {
  module: Type;
  configure?(app: INestApplication): void;
}

export interface RunningServer {
  app: INestApplication;
  /** Finishes the work in hand, then stops the database if it is ours. */
  stop(): Promise<void>;
}

const DRAIN_DEADLINE_MS = 15_000;
/** Room for a school's devices all reconnecting at once. The kernel may cap it. */
const LISTEN_BACKLOG = 4096;

export async function startServer(settings: Settings, roles: RoleDefinition[]): Promise<RunningServer> {
  const { host, port } = settings;
  const refusePort = (error: unknown): never => {
    throw cannot(`listen on ${host} port ${port}`, error);
  };
  await probePort(host, port).catch(refusePort);

  const log = new Log(settings.logLevel);
  const opened = await openDatabase(settings, log);
  const bus = settings.redisUrl
    ? new (await import('./messaging/redis-bus')).RedisBus(settings.redisUrl, log)
    : new Bus(log);
  let app: NestFastifyApplication | undefined;

  const stop = async (): Promise<void> => {
    const started = app;
    await started?.get(HttpsListener).close(() => drain(started, log));
    bus.close();
    await opened.close();
  };
  try {
    app = await createApp({ settings, log, database: opened.database, bus }, roles);
    await app.listen({ host, port, backlog: LISTEN_BACKLOG }).catch(refusePort);
    await app.get(HttpsListener).listen(app.getHttpServer());
    return { app, stop };
  } catch (error) {
    await stop();
    throw isDatabaseDown(error) ? cannot('reach the database', error) : error;
  }
}

async function createApp(resources: Resources, roles: RoleDefinition[]): Promise<NestFastifyApplication> {
  const { settings, log, database, bus } = resources;
  // Loaded here so that commands and unit tests can use the platform without Fastify.
  const { createHttpAdapter, stripPrefixFromUpgrades } = await import('./http/http-adapter');
  const adapter = createHttpAdapter(settings);
  logRoutes(adapter.getInstance(), log);
  const root = {
    module: class Postil {},
    imports: [PlatformModule.using(resources), ...roles.map(({ module }) => module)],
  };
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: nestLogger(log),
    abortOnError: false,
    bodyParser: false,
  });
  app.useGlobalGuards(app.get(AccessGuard));
  app.useGlobalInterceptors(app.get(BodyInterceptor));
  app.useGlobalPipes(validationPipe);
  app.useGlobalFilters(new ProblemFilter(log));
  if (settings.roles.has('api')) app.get(OpenApiController).describe(app, settings.urlPrefix);

  observeRequests(adapter.getInstance(), log, app.get(Metrics));
  // Redis is watched but not required: saving goes on without it.
  app.get(Readiness).add('database', () => database.epoch().then(Boolean));
  if (settings.https) app.get(Readiness).add('https', () => app.get(HttpsListener).port !== undefined);
  new Gauge({
    name: 'postil_bus_connected',
    help: '0 while this process cannot reach Redis',
    registers: [app.get(Metrics)],
    collect(): void {
      this.set(Number(bus.connected));
    },
  });

  for (const role of roles) role.configure?.(app);
  await app.init();
  stripPrefixFromUpgrades(adapter, settings);
  return app;
}

async function drain(app: NestFastifyApplication, log: Log): Promise<void> {
  app.get(Readiness).add('shutting down', () => false);
  app.get(Jobs).stop();
  // A kept-alive connection whose request ends after the listener closed would otherwise stay open.
  const sweep = setInterval(() => app.getHttpServer().closeIdleConnections(), 100);
  await withDeadline(app.close(), DRAIN_DEADLINE_MS).catch((err: unknown) =>
    log.warn({ err }, 'Stopping with work unfinished'),
  );
  clearInterval(sweep);
}

/** Nest lists every module and route as it starts, and a failure to start is reported once, by the command. */
function nestLogger(log: Log): LoggerService {
  return {
    log: () => {},
    warn: (message: unknown) => log.warn(String(message)),
    error: (err: unknown, ...context: unknown[]) => {
      if (context.at(-1) !== 'ExceptionHandler') log.error({ err }, 'Nest reported an error');
    },
  };
}
