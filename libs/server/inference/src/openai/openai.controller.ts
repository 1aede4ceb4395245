import {
  type ArgumentsHost,
  Body,
  Catch,
  Controller,
  type ExceptionFilter,
  Get,
  HttpCode,
  Param,
  Post,
  Res,
  UseFilters,
} from '@nestjs/common';
import type { ArchiveSummary } from '@postil/api-schema';
import { wholeAnswer } from '@postil/retrieval';
import { LibraryService } from '@postil/server/library';
import { Allow, Caller, DomainError, type Identity, sendEvents, sendRefusal } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { ChatService } from '../chat/chat.service';
import { untilGone } from '../chat/until-gone';
import { askingOf, chunksOf, completionOf, CompletionRequest } from './completions';

/** OpenAI's clients look for the reason under `error`. */
@Catch(DomainError)
class OpenAiErrors implements ExceptionFilter {
  catch(refusal: DomainError, host: ArgumentsHost): void {
    const error = {
      message: refusal.message,
      type: 'invalid_request_error',
      code: refusal.kind,
      param: null,
    };
    sendRefusal(host.switchToHttp().getResponse<FastifyReply>(), refusal, { error });
  }
}

const modelOf = ({ name, date }: ArchiveSummary): object => ({
  id: name,
  object: 'model',
  created: Math.floor((Date.parse(date) || 0) / 1000),
  owned_by: 'postil',
});

/** Each archive appears as a model. There is no way to the cloud from here. */
@Controller('v1')
@UseFilters(OpenAiErrors)
export class OpenAiController {
  constructor(
    private readonly library: LibraryService,
    private readonly chat: ChatService,
  ) {}

  @Get('models')
  @Allow('user')
  async models(@Caller() caller: Identity): Promise<object> {
    return { object: 'list', data: (await this.library.for(caller.id).list()).archives.map(modelOf) };
  }

  @Get('models/:model')
  @Allow('user')
  async model(@Caller() caller: Identity, @Param('model') key: string): Promise<object> {
    return modelOf((await this.library.for(caller.id).get(key)).summary);
  }

  @Post('chat/completions')
  @Allow('user')
  @HttpCode(200)
  complete(
    @Caller() caller: Identity,
    @Body({ schema: CompletionRequest }) request: CompletionRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return untilGone(reply, async (signal) => {
      const events = await this.chat.ask(caller.id, askingOf(request), signal);
      if (request.stream) await sendEvents(reply, chunksOf(request.model, events));
      else await reply.send(completionOf(request.model, await wholeAnswer(events)));
    });
  }
}
