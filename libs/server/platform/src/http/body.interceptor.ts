import { createWriteStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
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
import { DomainError, Turns } from '@postil/heavy-work';
import type { FastifyReply } from 'fastify';
import { lastValueFrom, type Observable, of } from 'rxjs';
import { MAX_JSON_BYTES, parseJson } from './json-body';
import { requesterOf } from './requester';
import { Spool } from './spool';

/** A request's body on the disk, in a folder of its own, which is removed when the handler ends. */
export interface Upload {
  path: string;
  size: number;
}

interface RawBody {
  maxBytes: number;
  keptIn: 'memory' | 'disk';
}

const RAW_BODY = Symbol('raw body');
/** A class can upload together. A request that waits has not been read, so it costs only its socket. */
const RAW_BODIES = { atOnce: 32, atOnceEach: 2 };

const rawBody = (body: RawBody): MethodDecorator =>
  applyDecorators(
    SetMetadata(RAW_BODY, body),
    ApiConsumes('application/octet-stream'),
    ApiBody({ schema: { type: 'string', format: 'binary' } }),
  );

/** Makes the handler's `@Body()` a Buffer of at most this size, whatever the content type. */
export const BytesBody = (maxBytes: number): MethodDecorator => rawBody({ maxBytes, keptIn: 'memory' });

/** Makes the handler's `@Body()` an `Upload` of at most this size, for a task to read. */
export const FileBody = (maxBytes: number): MethodDecorator => rawBody({ maxBytes, keptIn: 'disk' });

/** Reads the body after the guard has run, so a stranger's upload is never held in memory. */
@Injectable()
export class BodyInterceptor implements NestInterceptor {
  private readonly turns = { memory: new Turns(RAW_BODIES), disk: new Turns(RAW_BODIES) };

  constructor(
    private readonly reflector: Reflector,
    private readonly spool: Spool,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const { request } = reply;
    if (request.method === 'GET' || request.method === 'HEAD') return next.handle();
    const raw = this.reflector.get<RawBody | undefined>(RAW_BODY, context.getHandler());
    const maxBytes = raw?.maxBytes ?? MAX_JSON_BYTES;
    if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
    const chunks = chunksOf(request.raw, maxBytes);
    if (!raw) {
      request.body = parseJson(await gather(chunks));
      return next.handle();
    }
    const handle = async (body: Buffer | Upload): Promise<Observable<unknown>> => {
      request.body = body;
      // A reply that nobody reads keeps its request alive.
      return of(await lastValueFrom(next.handle()).finally(() => (request.body = undefined)));
    };
    return this.turns[raw.keptIn].run(requesterOf(reply), async () => {
      if (raw.keptIn === 'memory') return handle(await gather(chunks));
      return this.spool.use(async (path) => {
        const file = createWriteStream(path);
        await pipeline(chunks, file);
        return handle({ path, size: file.bytesWritten });
      });
    });
  }
}

const tooLarge = (maxBytes: number): DomainError =>
  new DomainError('too-large', `This is larger than the limit of ${+(maxBytes / 1e6).toFixed(1)} MB.`);

async function* chunksOf(request: IncomingMessage, maxBytes: number): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > maxBytes) break;
      yield chunk;
    }
  } catch (error) {
    throw request.destroyed ? new DomainError('invalid', 'The request was cut off.') : error;
  } finally {
    // The rest is discarded, not cut off: a reset would hide the refusal from the client.
    request.resume();
  }
  if (size > maxBytes) throw tooLarge(maxBytes);
}

async function gather(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const all: Buffer[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}
