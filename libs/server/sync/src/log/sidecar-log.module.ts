import { Module } from '@nestjs/common';
import { SyncMetrics } from '../sync-metrics';
import { UpdateWorkers } from '../updates/update-workers';
import { LogReader } from './log-reader';
import { LogWriter } from './log-writer';
import { SidecarLog } from './sidecar-log';

const providers = [LogReader, LogWriter, SidecarLog, SyncMetrics, UpdateWorkers];

@Module({ providers, exports: providers })
export class SidecarLogModule {}
