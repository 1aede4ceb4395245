import type { IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';

/** Where Capacitor serves the mobile app's page: on iOS, and on Android with either scheme. */
const SHELL_ORIGINS = new Set(['capacitor://localhost', 'http://localhost', 'https://localhost']);

const PREFLIGHT = {
  'access-control-allow-methods': 'GET, HEAD, POST, PUT, PATCH, DELETE',
  'access-control-allow-headers': 'authorization, content-type, if-range, range, x-postil-user',
  'access-control-max-age': '7200',
};

/** The app signs in with a token. Any local web page could claim these origins, so they get no use of the cookie. */
export const isFromAppShell = ({ headers }: IncomingMessage): boolean =>
  SHELL_ORIGINS.has(headers.origin ?? '') && headers.cookie === undefined;

/** Lets the mobile app, and no other origin, read the server's replies. */
export function admitAppShell(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    if (!isFromAppShell(request.raw)) return done();
    // On the raw response, so that streams which bypass Fastify carry them too.
    reply.raw.setHeader('access-control-allow-origin', request.headers.origin!);
    reply.raw.setHeader('access-control-expose-headers', '*');
    if (request.method !== 'OPTIONS') return done();
    void reply.status(204).headers(PREFLIGHT).send();
  });
}
