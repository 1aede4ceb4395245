import { Body, Controller, Get, HttpCode, Param, Post, Res } from '@nestjs/common';
import { ApiProduces } from '@nestjs/swagger';
import { SpeakRequest, SpeechStatus, Transcript, TranscriptRequest } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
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
  async speak(
    @Body({ schema: SpeakRequest }) request: SpeakRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const wav = await this.voice.speak(request);
    await reply.type('audio/wav').send(wav);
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
