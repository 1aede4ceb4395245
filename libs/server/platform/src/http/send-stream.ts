import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';

const UNREAD_MS = 60_000;

/** Resolves once the caller has taken all of it or has gone. A caller who stops reading is hung up on. */
export async function sendStream(reply: FastifyReply, content: Readable): Promise<void> {
  const { raw } = reply;
  if (raw.destroyed) return void content.on('error', () => {}).destroy();
  const closed = new Promise((resolve) => raw.once('close', resolve));
  raw.setTimeout(UNREAD_MS, () => raw.destroy());
  void reply.send(content);
  await closed;
}
