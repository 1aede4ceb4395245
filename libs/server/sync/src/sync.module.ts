import { Module } from '@nestjs/common';
import { CommonsHistory } from './commons/commons-history';
import { RevisionsController } from './commons/revisions.controller';
import { RevisionsService } from './commons/revisions.service';
import { CompactionJobs } from './compaction/compaction.jobs';
import { Compactor } from './compaction/compactor';
import { Rooms } from './gateway/rooms';
import { Sessions } from './gateway/sessions';
import { SyncServices } from './gateway/sync-services';
import { SyncGateway } from './gateway/sync.gateway';
import { Watchdog } from './gateway/watchdog';
import { LayerBus } from './log/layer-bus';
import { LogReader } from './log/log-reader';
import { LogWriter } from './log/log-writer';
import { SidecarLog } from './log/sidecar-log';
import { IndexUpkeep } from './note-index/index-upkeep';
import { NoteIndex } from './note-index/note-index';
import { NoteIndexController } from './note-index/note-index.controller';
import { Projector } from './note-index/projector';
import { RemovalController } from './removal/removal.controller';
import { RemovedNotes } from './removal/removed-notes';
import { SyncMetrics } from './sync-metrics';
import { UpdateWorkers } from './updates/update-workers';

const shared = [
  CommonsHistory,
  Compactor,
  LayerBus,
  LogReader,
  LogWriter,
  NoteIndex,
  Projector,
  RemovedNotes,
  SidecarLog,
  SyncMetrics,
  UpdateWorkers,
];

@Module({ providers: shared, exports: shared })
export class SidecarLogModule {}

@Module({
  imports: [SidecarLogModule],
  controllers: [NoteIndexController, RemovalController, RevisionsController],
  providers: [RevisionsService],
})
export class SyncApiModule {}

@Module({ imports: [SidecarLogModule], providers: [Rooms, Sessions, SyncGateway, SyncServices, Watchdog] })
export class SyncGatewayModule {}

@Module({ imports: [SidecarLogModule], providers: [CompactionJobs, IndexUpkeep] })
export class SyncWorkerModule {}
