import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream';
import {
  applyDecorators,
  Injectable,
  SetMetadata,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import type { Observable } from 'rxjs';
import { DomainError } from '../domain-error';

const MAX_JSON_BYTES = 1e6;
const MAX_BYTES = Symbol('max bytes');

/** Makes the handler's `@Body()` a Buffer of at most this size, whatever the content type. */
export function BytesBody(maxBytes: number): MethodDecorator {
  return applyDecorators(
    SetMetadata(MAX_BYTES, maxBytes),
    ApiConsumes('application/octet-stream'),
    ApiBody({ schema: { type: 'string', format: 'binary' } }),
  );
}

/** Reads the body after the guard has run, so a stranger's upload is never held in memory. */
@Injectable()
export class BodyInterceptor implements NestInterceptor {
  constructor(private readonly reflector: Reflector) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      const maxBytes = this.reflector.get<number | undefined>(MAX_BYTES, context.getHandler());
      const bytes = await readBody(request.raw, maxBytes ?? MAX_JSON_BYTES);
      request.body = maxBytes === undefined ? parseJson(bytes) : bytes;
    }
    return next.handle();
  }
}

function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const refuse = (): void =>
      reject(
        new DomainError('too-large', `This is larger than the limit of ${+(maxBytes / 1e6).toFixed(1)} MB.`),
      );
    if (Number(request.headers['content-length']) > maxBytes) return refuse();

    const chunks: Buffer[] = [];
    let size = 0;
    // Past the limit the rest is discarded, not cut off: a reset would hide the refusal from the client.
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= maxBytes) chunks.push(chunk);
      else if (chunks.splice(0).length > 0 || size === chunk.length) refuse();
    });
    finished(request, (error) =>
      error ? reject(new DomainError('invalid', 'The request was cut off.')) : resolve(Buffer.concat(chunks)),
    );
  });
}

/** Whatever the content type says, since `curl -d` calls JSON a form. */
function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(
      new TextDecoder('utf-8', { fatal: true }).decode(bytes).trim() || '{}',
      refuseUnstorable,
    );
  } catch (error) {
    throw error instanceof DomainError
      ? error
      : new DomainError('invalid', 'The request is not valid JSON in UTF-8.');
  }
}

/** PostgreSQL's text holds neither NUL nor half a surrogate pair. */
function refuseUnstorable(_key: string, value: unknown): unknown {
  if (typeof value === 'string' && (value.includes('\0') || /\p{Surrogate}/u.test(value))) {
    throw new DomainError('invalid', 'The text holds a character that cannot be stored.');
  }
  return value;
}
