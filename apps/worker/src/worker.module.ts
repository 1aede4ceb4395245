import { Module } from '@nestjs/common';
import { AnnotationsWorkerModule } from '@postil/server/annotations';
import { AuditModule } from '@postil/server/audit';
import { LayersModule } from '@postil/server/layers';
import { SearchWorkerModule } from '@postil/server/search';
import { PacksWorkerModule } from '@postil/server/packs';
import { SyncWorkerModule } from '@postil/server/sync';

@Module({
  imports: [
    AuditModule,
    LayersModule,
    AnnotationsWorkerModule,
    PacksWorkerModule,
    SearchWorkerModule,
    SyncWorkerModule,
  ],
})
export class WorkerModule {}
