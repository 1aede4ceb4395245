import { Module } from '@nestjs/common';
import { AnnotationsWorkerModule } from '@postil/server/annotations';
import { BackupsWorkerModule } from '@postil/server/backups';
import { HandoutsModule } from '@postil/server/handouts';
import { InferenceWorkerModule } from '@postil/server/inference';
import { LayersModule } from '@postil/server/layers';
import { SearchWorkerModule } from '@postil/server/search';
import { MirrorWorkerModule } from '@postil/server/mirror';
import { PacksWorkerModule } from '@postil/server/packs';
import { SpeechWorkerModule } from '@postil/server/speech';
import { SyncWorkerModule } from '@postil/server/sync';

@Module({
  imports: [
    LayersModule,
    AnnotationsWorkerModule,
    HandoutsModule,
    PacksWorkerModule,
    InferenceWorkerModule,
    SpeechWorkerModule,
    SearchWorkerModule,
    MirrorWorkerModule,
    BackupsWorkerModule,
    SyncWorkerModule,
  ],
})
export class WorkerModule {}
