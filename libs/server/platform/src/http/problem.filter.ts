import { STATUS_CODES } from 'node:http';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import {
  isDatabaseDown,
  isDatabaseFull,
  isDeadlock,
  isMissingRow,
  isTooLongToIndex,
} from '../database/database-errors';
import { DomainError, type DomainErrorKind } from '@postil/heavy-work';
import { Log } from '../observability/log';

const STATUS: Record<DomainErrorKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  gone: 410,
  changed: 412,
  'too-large': 413,
  unsupported: 415,
  'rate-limited': 429,
  unavailable: 503,
};

export const statusOf = ({ kind }: DomainError): number => STATUS[kind];

const DEFAULT_RETRY_SECONDS = 2;

/** Answers with an RFC 9457 problem. */
export function sendProblem(
  reply: FastifyReply,
  status: number,
  detail: string,
  retryAfter = DEFAULT_RETRY_SECONDS,
  details?: object,
): void {
  // The handler may have described the content that it meant to send.
  for (const header of ['content-encoding', 'content-length', 'content-disposition', 'etag'])
    reply.removeHeader(header);
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 429 || status === 503) reply.header('retry-after', retryAfter);
  reply
    .status(status)
    .header('cache-control', 'no-store')
    .type('application/problem+json')
    .send(JSON.stringify({ type: 'about:blank', title: STATUS_CODES[status], status, detail, ...details }));
}

export function sendRefusal(reply: FastifyReply, error: DomainError, details = error.details): void {
  sendProblem(reply, STATUS[error.kind], error.message, error.retryAfterSeconds, details);
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    if (reply.raw.headersSent) return void reply.raw.destroy();

    if (error instanceof DomainError) {
      sendRefusal(reply, error);
    } else if (error instanceof HttpException) {
      const status = error.getStatus();
      // Nest's own words for a 404 repeat the URL.
      sendProblem(reply, status, status === 404 ? 'There is nothing at this address.' : error.message);
    } else if (isDatabaseFull(error)) {
      this.log.error({ err: error }, "The database's disk is full");
      sendProblem(
        reply,
        503,
        "The server's disk is full, so nothing can be saved until an admin frees some space.",
      );
    } else if (isDatabaseDown(error) || isDeadlock(error)) {
      this.log.warn({ err: error }, 'The database did not answer');
      sendProblem(reply, 503, 'The server cannot reach its database just now, so try again shortly.');
    } else if (isMissingRow(error)) {
      sendProblem(reply, 404, 'This has just been deleted.');
    } else if (isTooLongToIndex(error)) {
      sendProblem(reply, 400, 'A name or an address here is too long for the server to keep.');
    } else {
      this.log.error({ err: error, route: reply.request.routeOptions.url }, 'A request failed');
      sendProblem(reply, 500, 'Something went wrong on the server.');
    }
  }
}
