import type { FastifyInstance } from 'fastify';
import { Histogram } from 'prom-client';
import type { Log } from './log';
import type { Metrics } from './metrics';

/** Times and logs requests by route pattern alone: a URL may hold a token, an invitation or what someone reads. */
export function observeRequests(fastify: FastifyInstance, log: Log, metrics: Metrics): void {
  const durations = new Histogram({
    name: 'postil_http_request_duration_seconds',
    help: 'Time to answer a request',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [metrics],
  });
  fastify.addHook('onResponse', (request, reply, done) => {
    const labels = {
      method: request.method,
      route: request.routeOptions.url ?? 'none',
      status: reply.statusCode,
    };
    durations.observe(labels, reply.elapsedTime / 1000);
    if (labels.method === 'GET' && labels.status < 400) log.debug(labels, 'Request');
    else log.info({ ...labels, ms: Math.round(reply.elapsedTime), address: request.ip }, 'Request');
    done();
  });
}

/** Lists what the router really serves, OpenAPI or not, so that a route with no permission cannot go unseen. */
export function logRoutes(fastify: FastifyInstance, log: Log): void {
  fastify.addHook('onRoute', ({ method: methods, url: route, config }) => {
    const { permission } = (config ?? {}) as { permission?: string };
    for (const method of [methods].flat()) {
      if (permission) log.debug({ method, route, permission }, 'Serving a route');
      else log.warn({ method, route }, 'Serving a route that declares no permission');
    }
  });
}
