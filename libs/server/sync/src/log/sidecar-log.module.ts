import { Module } from '@nestjs/common';
import { CommonsHistory } from '../commons/commons-history';
import { SyncMetrics } from '../sync-metrics';
import { UpdateWorkers } from '../updates/update-workers';
import { LayerBus } from './layer-bus';
import { LogReader } from './log-reader';
import { LogWriter } from './log-writer';
import { SidecarLog } from './sidecar-log';

const providers = [CommonsHistory, LayerBus, LogReader, LogWriter, SidecarLog, SyncMetrics, UpdateWorkers];

@Module({ providers, exports: providers })
export class SidecarLogModule {}
