import type { IncomingMessage } from 'node:http';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';
import type { Settings } from '../settings/settings';
import { admitAppShell } from './app-shell';
import { compressReplies } from './compression';
import { sendProblem } from './problem.filter';

/** A handler may replace any of these. */
const DEFAULT_HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
};

/** The address of a W3C container must end in a slash, and Nest takes that off a route. */
const CONTAINER = /^(\/api\/layers\/[^/?]+\/annotations)\/(?=\?|$)/;

/** A URL without the prefix is taken as it is, so a proxy may pass the prefix on or strip it. */
function stripPrefix(url: string, prefix: string): string {
  if (!prefix || !url.startsWith(prefix)) return url;
  const rest = url.slice(prefix.length);
  if (rest === '' || rest.startsWith('?')) return `/${rest}`;
  return rest.startsWith('/') ? rest : url;
}

/** Without this, Fastify would load compilers of its own. */
function noSchemas(): never {
  throw new Error('A route has a JSON schema. Check its input with Zod instead.');
}

export function createHttpAdapter({ urlPrefix, trustedProxies }: Settings): FastifyAdapter {
  const adapter = new FastifyAdapter({
    trustProxy: trustedProxies.length > 0 && trustedProxies,
    rewriteUrl: (request: IncomingMessage) =>
      stripPrefix(request.url ?? '/', urlPrefix).replace(CONTAINER, '$1'),
    routerOptions: { maxParamLength: 2000 },
    // Long enough for a large import over bad Wi-Fi.
    requestTimeout: 600_000,
    return503OnClosing: false,
    schemaController: { compilersFactory: { buildValidator: noSchemas, buildSerializer: noSchemas } },
    frameworkErrors: (_error: Error, _request: unknown, reply: FastifyReply) =>
      sendProblem(reply, 400, 'This address is not valid.'),
  });
  const fastify = adapter.getInstance();

  // BodyInterceptor reads bodies, once the caller is known.
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, _body, done) => done(null));

  admitAppShell(fastify);
  fastify.addHook('onRequest', (request, reply, done) => {
    reply.headers(DEFAULT_HEADERS);
    // No name holds NUL, and PostgreSQL would refuse to look for one.
    if (request.url.includes('%00')) return sendProblem(reply, 400, 'This address is not valid.');
    done();
  });
  compressReplies(fastify);
  return adapter;
}

/** Sockets bypass Fastify. Call this once the gateway listens: a listener of ours alone would leave upgrades hanging. */
export function stripPrefixFromUpgrades(adapter: FastifyAdapter, { urlPrefix }: Settings): void {
  const { server } = adapter.getInstance();
  if (server.listenerCount('upgrade') === 0) return;
  server.prependListener('upgrade', (request: IncomingMessage) => {
    request.url = stripPrefix(request.url ?? '/', urlPrefix);
  });
}
