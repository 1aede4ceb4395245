import { promisify } from 'node:util';
import { brotliCompress, constants, gzip, gzipSync } from 'node:zlib';
import { negotiate } from '@fastify/accept-negotiator';
import type { FastifyInstance, FastifyRequest } from 'fastify';

export type Encoding = 'br' | 'gzip';

/** Anything smaller fits in one packet as it is. */
const WORTH_COMPRESSING_BYTES = 1024;
/** This takes a third of a millisecond, and handing it to another thread would cost half as much again. */
const QUICK_BYTES = 16 << 10;

export function acceptedEncoding(request: FastifyRequest, offered: Encoding[]): Encoding | undefined {
  return negotiate(String(request.headers['accept-encoding'] ?? ''), offered) ?? undefined;
}

export async function compress(
  content: Uint8Array | string,
  encoding: Encoding,
  gzipLevel?: number,
): Promise<Buffer> {
  if (encoding === 'gzip')
    return (content.length <= QUICK_BYTES ? gzipSync : promisify(gzip))(content, { level: gzipLevel });
  // The last two levels take some twenty times as long.
  return promisify(brotliCompress)(content, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } });
}

/** Compresses JSON and other strings. A handler that sends a Buffer or a stream sees to its own encoding. */
export function compressReplies(fastify: FastifyInstance): void {
  fastify.addHook('onSend', (request, reply, payload, done) => {
    if (typeof payload !== 'string' || payload.length < WORTH_COMPRESSING_BYTES) return done();
    reply.header('vary', 'accept-encoding');
    if (reply.hasHeader('content-encoding') || !acceptedEncoding(request, ['gzip'])) return done();
    reply.header('content-encoding', 'gzip').removeHeader('content-length');
    compress(payload, 'gzip').then((bytes) => done(null, bytes), done);
  });
}
