import { DomainError } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';

/** Aborts once the reply has ended, or the client has hung up. */
export function whenGone(reply: FastifyReply): AbortSignal {
  const gone = new AbortController();
  reply.raw.once('close', () => gone.abort(new DomainError('invalid', 'The request was cut off.')));
  return gone.signal;
}
