import { Module } from '@nestjs/common';
import { AnnotationsModule } from '@postil/server/annotations';
import { NotesModule } from '@postil/server/notes';
import { ModelsModule } from '@postil/server/inference';
import { Recogniser } from './recogniser';
import { SpeechController, TranscriptsController } from './speech.controller';
import { TranscriptionWorker } from './transcription.worker';
import { TranscriptsService } from './transcripts.service';
import { VoiceService } from './voice.service';

const imports = [AnnotationsModule, ModelsModule, NotesModule];

@Module({
  imports,
  controllers: [SpeechController, TranscriptsController],
  providers: [Recogniser, TranscriptsService, VoiceService],
})
export class SpeechApiModule {}

@Module({ imports, providers: [Recogniser, TranscriptsService, TranscriptionWorker] })
export class SpeechWorkerModule {}
