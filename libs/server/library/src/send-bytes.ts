import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';

export interface Representation {
  size: number;
  /** A strong ETag, with its quotes. */
  etag: string;
  /** The bytes from `start` up to `end`. */
  read(start: number, end: number): Uint8Array | AsyncIterable<Uint8Array>;
}

/** Undefined for no range, for several, or for a malformed one: the whole is a right answer to all three. */
function rangeOf(
  { headers }: FastifyRequest,
  { size, etag }: Representation,
): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(headers.range ?? '') ?? [];
  if ((!first && !last) || (headers['if-range'] ?? etag) !== etag) return undefined;
  if (!first) return [Math.max(0, size - Number(last)), size];
  if (last && Number(last) < Number(first)) return undefined;
  return [Number(first), last ? Math.min(size, Number(last) + 1) : size];
}

const names = (condition: string | undefined, etag: string): boolean =>
  condition === '*' || (condition?.includes(etag) ?? false);

export const isFresh = ({ headers }: FastifyRequest, etag: string): boolean =>
  names(headers['if-none-match'], etag);

/** Answers a GET or HEAD, with its conditions and its range. The caller has set the type. */
export function sendBytes(request: FastifyRequest, reply: FastifyReply, content: Representation): void {
  const { size, etag } = content;
  reply.header('etag', etag).header('accept-ranges', 'bytes');
  // Android's download manager resumes with this, where others send If-Range.
  if (!names(request.headers['if-match'] ?? '*', etag)) return void reply.status(412).send();
  if (isFresh(request, etag)) return void reply.status(304).send();

  const range = rangeOf(request, content);
  const [start, end] = range ?? [0, size];
  if (range && start >= end) return void reply.status(416).header('content-range', `bytes */${size}`).send();
  if (range) reply.status(206).header('content-range', `bytes ${start}-${end - 1}/${size}`);
  reply.header('content-length', end - start);

  // Fastify takes a HEAD's length from the body unless that is a stream, which it would read to its end.
  const body = request.method === 'HEAD' ? [] : content.read(start, end);
  void reply.send(body instanceof Uint8Array ? body : Readable.from(body, { objectMode: false }));
}
