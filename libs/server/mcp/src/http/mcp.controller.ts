import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import {
  Body,
  Controller,
  Delete,
  Get,
  Headers,
  HttpCode,
  type OnModuleDestroy,
  Post,
  Query,
  Res,
  UseGuards,
} from '@nestjs/common';
import {
  Allow,
  Caller,
  DomainError,
  type Identity,
  RateLimits,
  type RateRule,
  requesterOf,
  sendEvents,
  sendStream,
} from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { type Notification, watchLibrary } from '../watch-library';
import { ServerLibrary } from './server-library';
import { McpSubscriptions, type Session } from './mcp-subscriptions';
import { McpService } from './mcp.service';
import { OwnOrigin } from './own-origin.guard';

const SESSION = 'mcp-session-id';
const McpQuery = z.object({ mode: z.enum(['simple', 'advanced']).default('simple') });
type McpQuery = z.infer<typeof McpQuery>;
const CALLS: RateRule = { name: 'mcp', allowed: 600, perSeconds: 60, refusal: 'Too many calls' };
const MAX_BATCH = 20;
/** The SDK checks these against the body. */
const PASSED_ON = ['mcp-protocol-version', 'mcp-method', 'mcp-name'];

/** A session is only a name for some subscriptions. It grants nothing: every request carries its token. */
const sessionOf = ({ id }: Identity, given = ''): Session => ({ userId: id, sessionId: given.slice(0, 100) });

async function* asEvents(
  changes: AsyncIterable<Notification>,
): AsyncGenerator<{ event: string; data: object }> {
  for await (const change of changes) yield { event: 'message', data: { jsonrpc: '2.0', ...change } };
}

/** The Model Context Protocol, over streamable HTTP. */
@Controller('mcp')
@UseGuards(OwnOrigin)
export class McpController implements OnModuleDestroy {
  private readonly shutdown = new AbortController();

  constructor(
    private readonly mcp: McpService,
    private readonly library: ServerLibrary,
    private readonly subscriptions: McpSubscriptions,
    private readonly limits: RateLimits,
  ) {}

  /** A listener never hangs up by itself, and a server that is stopping would wait for it. */
  onModuleDestroy(): void {
    this.shutdown.abort();
  }

  @Post()
  @Allow('user', { tokens: 'read' })
  async call(
    @Caller() caller: Identity,
    @Query({ schema: McpQuery }) { mode }: McpQuery,
    @Headers() given: Record<string, string | undefined>,
    @Body() body: unknown,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const refusal = await this.limits.count(CALLS, caller.id);
    if (refusal) throw refusal;
    if (Array.isArray(body) && body.length > MAX_BATCH)
      throw new DomainError('too-large', `A batch may have at most ${MAX_BATCH} calls.`);
    const session = sessionOf(caller, given[SESSION] ?? randomUUID());
    const headers = {
      // The reply is JSON for all but a listener, so a client as plain as curl need not say that it could take a stream.
      accept: 'application/json, text/event-stream',
      'content-type': 'application/json',
      ...Object.fromEntries(PASSED_ON.flatMap((name) => (given[name] ? [[name, given[name]]] : []))),
    };
    const requester = requesterOf(reply);
    const call = { headers, body, signals: [requester.signal, this.shutdown.signal] };
    const { response, hasSession } = await this.mcp.handle(caller, requester, session, mode, call);
    reply.status(response.status).headers(Object.fromEntries(response.headers));
    if (hasSession) reply.header(SESSION, session.sessionId);
    if (response.body && response.headers.get('content-type') === 'text/event-stream')
      return sendStream(reply, Readable.from(response.body, { objectMode: false }));
    await reply.send((await response.text()) || undefined);
  }

  @Get()
  @Allow('user', { tokens: 'read' })
  async listen(
    @Caller() caller: Identity,
    @Query({ schema: McpQuery }) { mode }: McpQuery,
    @Headers(SESSION) sessionId: string | undefined,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    // The protocol's way to say that there is nothing to listen to.
    if (mode === 'simple' || !sessionId)
      return void (await reply.status(405).header('allow', 'POST, DELETE').send());
    const subscribed = (): Promise<string[]> => this.subscriptions.list(sessionOf(caller, sessionId));
    const requester = requesterOf(reply);
    const signal = AbortSignal.any([requester.signal, this.shutdown.signal]);
    await sendEvents(reply, asEvents(await watchLibrary(this.library.for(requester), subscribed, signal)));
  }

  @Delete()
  @Allow('user', { tokens: 'read' })
  @HttpCode(204)
  end(@Caller() caller: Identity, @Headers(SESSION) sessionId: string | undefined): Promise<void> {
    return this.subscriptions.end(sessionOf(caller, sessionId));
  }
}
