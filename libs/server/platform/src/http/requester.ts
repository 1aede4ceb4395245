import { createParamDecorator, type ExecutionContext, Injectable, type PipeTransform } from '@nestjs/common';
import type { Requester } from '@postil/heavy-work';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isDatabaseDown } from '../database/database-errors';
import { Gatekeeper, identifyIfSignedIn, type Identity } from './access';
import { whileWanted } from './event-stream';

/** The signed-in caller, or else the caller's address. */
export function requesterOf(reply: FastifyReply): Requester & { signal: AbortSignal } {
  const { user, ip } = reply.request as FastifyRequest & { user?: Identity };
  return { id: user?.id ?? ip, userId: user?.id, signal: whileWanted(reply) };
}

/** An open library admits callers without a look at who they are, but a whole school may share one address. */
@Injectable()
class IdentifyRequester implements PipeTransform {
  constructor(private readonly gatekeeper: Gatekeeper) {}

  async transform(context: ExecutionContext): Promise<Requester> {
    await identifyIfSignedIn(this.gatekeeper, context).catch((error: unknown) => {
      if (!isDatabaseDown(error)) throw error;
    });
    return requesterOf(context.switchToHttp().getResponse<FastifyReply>());
  }
}

const contextOf = createParamDecorator((_: unknown, context: ExecutionContext) => context);

/** A handler's `Requester`, for heavy work. Its signal aborts when the caller hangs up or has been answered. */
export const RequestedBy = (): ParameterDecorator => contextOf(IdentifyRequester);
