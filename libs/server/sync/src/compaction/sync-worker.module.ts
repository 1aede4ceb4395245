import { Module } from '@nestjs/common';
import { SidecarLogModule } from '../log/sidecar-log.module';
import { CompactionJobs } from './compaction.jobs';
import { Compactor } from './compactor';

@Module({ imports: [SidecarLogModule], providers: [CompactionJobs, Compactor] })
export class SyncWorkerModule {}
