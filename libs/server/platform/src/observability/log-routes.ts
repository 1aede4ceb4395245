import type { FastifyInstance } from 'fastify';
import type { Log } from './log';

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
