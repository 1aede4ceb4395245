import { Module } from '@nestjs/common';
import { LayersModule } from '@postil/server/layers';
import { SyncWorkerModule } from '@postil/server/sync';

@Module({ imports: [LayersModule, SyncWorkerModule] })
export class WorkerModule {}
