import { Body, Controller, Get, Headers, HttpCode, Post, Put, Res } from '@nestjs/common';
import {
  ChatPreparation,
  ChatReply,
  ChatRequest,
  CloudConsent,
  CloudPreview,
  InferenceStatus,
} from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { type AnswerEvent, wholeAnswer } from '@postil/retrieval';
import { Allow, Caller, type Identity, RequestedBy, Returns, sendEvents } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { EngineChoice } from '../engines/engine-choice';
import { RemoteSettings } from '../engines/remote-settings';
import { ChatService } from './chat.service';
import { untilGone } from './until-gone';

async function* named(
  events: AsyncIterable<AnswerEvent>,
): AsyncGenerator<{ event: string; data: AnswerEvent }> {
  for await (const data of events) yield { event: data.type, data };
}

@Controller('api/inference')
export class ChatController {
  constructor(
    private readonly chat: ChatService,
    private readonly choice: EngineChoice,
    private readonly remote: RemoteSettings,
  ) {}

  @Get()
  @Allow('user')
  @Returns(InferenceStatus)
  async status(@Caller() caller: Identity): Promise<InferenceStatus> {
    return { models: await this.choice.offered(), cloud: await this.remote.cloudStatus(caller.id) };
  }

  @Post('chat')
  @Allow('user')
  @HttpCode(200)
  @Returns(ChatReply)
  ask(
    @Caller() caller: Identity,
    @Body({ schema: ChatRequest }) asked: ChatRequest,
    @Headers('accept') accept: string | undefined,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return untilGone(reply, async (signal) => {
      const events = await this.chat.ask(caller.id, asked, signal);
      if (accept?.includes('text/event-stream')) await sendEvents(reply, named(events));
      else await reply.send(await wholeAnswer(events));
    });
  }

  @Post('prepare')
  @Allow('user')
  @HttpCode(204)
  prepare(
    @RequestedBy() requester: Requester,
    @Body({ schema: ChatPreparation }) place: ChatPreparation,
  ): Promise<void> {
    return this.chat.prepare(requester, place);
  }

  @Put('cloud')
  @Allow('user')
  @Returns(InferenceStatus)
  async consent(
    @Caller() caller: Identity,
    @Body({ schema: CloudConsent }) consent: CloudConsent,
  ): Promise<InferenceStatus> {
    await this.remote.setConsent(caller.id, consent);
    return this.status(caller);
  }

  @Post('cloud/preview')
  @Allow('user')
  @HttpCode(200)
  @Returns(CloudPreview)
  preview(
    @RequestedBy() requester: Requester,
    @Body({ schema: ChatRequest }) asked: ChatRequest,
  ): Promise<CloudPreview> {
    return this.chat.preview(requester, asked);
  }
}
