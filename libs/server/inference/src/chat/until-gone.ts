import { whileWanted } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';

/** Runs work that stops when the caller hangs up, which is how a question is cancelled and no failure. */
export async function untilGone(
  reply: FastifyReply,
  work: (signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const signal = whileWanted(reply);
  try {
    await work(signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
