import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { Body, Controller, Get, HttpCode, Param, Post, Res } from '@nestjs/common';
import { ApiProduces } from '@nestjs/swagger';
import { SpeakRequest, SpeechStatus, Transcript, TranscriptRequest } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { Allow, Caller, type Identity, RequestedBy, Returns, sendStream } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { Recogniser } from './recogniser';
import { TranscriptsService } from './transcripts.service';
import { VoiceService } from './voice.service';

@Controller('api/speech')
export class SpeechController {
  constructor(
    private readonly recogniser: Recogniser,
    private readonly voice: VoiceService,
  ) {}

  @Get()
  @Allow('reader')
  @Returns(SpeechStatus)
  async status(): Promise<SpeechStatus> {
    const transcription = (await this.recogniser.find())?.engine ?? null;
    return { transcription, voice: this.voice.isInstalled ? 'espeak-ng' : null };
  }

  @Post('speak')
  @Allow('reader')
  @HttpCode(200)
  @ApiProduces('audio/wav')
  speak(
    @RequestedBy() requester: Required<Requester>,
    @Body({ schema: SpeakRequest }) request: SpeakRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.voice.speak(requester, request, async (path) => {
      const { size } = await stat(path);
      await sendStream(reply.type('audio/wav').header('content-length', size), createReadStream(path));
    });
  }
}

@Controller('api/layers/:id/transcripts/:sidecar/:annotationId')
export class TranscriptsController {
  constructor(private readonly transcripts: TranscriptsService) {}

  @Post()
  @Allow('layer:write')
  @HttpCode(202)
  @Returns(Transcript, 202)
  request(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('sidecar') sidecar: string,
    @Param('annotationId') annotationId: string,
    @Body({ schema: TranscriptRequest }) { language }: TranscriptRequest,
  ): Promise<Transcript> {
    return this.transcripts.request(caller.id, { layerId, sidecar, annotationId }, language);
  }

  @Get()
  @Allow('layer:read')
  @Returns(Transcript)
  status(
    @Param('id') layerId: string,
    @Param('sidecar') sidecar: string,
    @Param('annotationId') annotationId: string,
  ): Promise<Transcript> {
    return this.transcripts.status({ layerId, sidecar, annotationId });
  }
}
