import { setMaxListeners } from 'node:events';
import { PassThrough } from 'node:stream';
import { DomainError } from '@postil/heavy-work';
import type { FastifyReply } from 'fastify';

/** Proxies close a connection that says nothing for a minute. */
const KEEP_ALIVE_MS = 15_000;

/** Aborts once the caller has gone, or has been answered. */
export function whileWanted({ raw }: FastifyReply): AbortSignal {
  const gone = new AbortController();
  // Work that stops with this reason has not failed, so it is not logged.
  const abort = (): void => gone.abort(new DomainError('invalid', 'The request was cut off.'));
  // One request may have many tasks waiting.
  setMaxListeners(0, gone.signal);
  if (raw.destroyed) abort();
  else raw.once('close', abort);
  return gone.signal;
}

/** Sends server-sent events until they end. Data other than a string goes as JSON. */
export async function sendEvents(
  reply: FastifyReply,
  events: AsyncIterable<{ event?: string; data: unknown }>,
): Promise<void> {
  const body = new PassThrough();
  void reply.type('text/event-stream; charset=utf-8').header('x-accel-buffering', 'no').send(body);
  const keepAlive = (): boolean => body.write(':\n\n');
  const timer = setInterval(keepAlive, KEEP_ALIVE_MS);
  keepAlive();
  try {
    for await (const { event, data } of events) {
      if (body.destroyed) return;
      const name = event ? `event: ${event}\n` : '';
      body.write(`${name}data: ${typeof data === 'string' ? data : JSON.stringify(data)}\n\n`);
    }
  } finally {
    clearInterval(timer);
    body.end();
  }
}
