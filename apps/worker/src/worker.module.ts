import { Module } from '@nestjs/common';
import { AnnotationsWorkerModule } from '@postil/server/annotations';
import { LayersModule } from '@postil/server/layers';
import { SyncWorkerModule } from '@postil/server/sync';

@Module({ imports: [LayersModule, AnnotationsWorkerModule, SyncWorkerModule] })
export class WorkerModule {}
