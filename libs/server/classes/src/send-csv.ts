import type { FastifyReply } from 'fastify';

/** Gives the text back, for the handler to return. */
export function sendCsv(reply: FastifyReply, name: string, text: string): string {
  reply.type('text/csv; charset=utf-8').header('content-disposition', `attachment; filename="${name}.csv"`);
  return text;
}
