import { Injectable } from '@nestjs/common';
import { BatchedReads, Turns } from '@postil/heavy-work';
import { LayerAccess } from '@postil/server/layers';
import { Bus, Log } from '@postil/server/platform';
import { LayerBus } from '../log/layer-bus';
import { LogReader } from '../log/log-reader';
import { LogWriter } from '../log/log-writer';
import { NoteIndex } from '../note-index/note-index';
import { RemovedNotes } from '../removal/removed-notes';
import { SyncMetrics } from '../sync-metrics';
import { UpdateWorkers } from '../updates/update-workers';
import { LargeReads } from './large-reads';

/** For rooms and sessions, which Nest does not make. */
@Injectable()
export class SyncServices {
  readonly largeReads = new LargeReads();
  /** The limits on sockets bound this queue. */
  readonly largeMessages = new Turns({ atOnce: 32, atOnceEach: 2, waiting: Infinity, waitingEach: Infinity });
  readonly standings = new BatchedReads(async (layerIds: string[]) => {
    const standings = await this.access.standings(new Set(layerIds));
    return layerIds.map((layerId) => standings.get(layerId));
  });
  readonly heads = new BatchedReads(async (layerIds: string[]) => {
    const { epoch, heads } = await this.reader.heads(layerIds);
    return layerIds.map((layerId) => ({ epoch, head: heads.get(layerId) ?? 0 }));
  });

  constructor(
    readonly reader: LogReader,
    readonly writer: LogWriter,
    readonly workers: UpdateWorkers,
    readonly noteIndex: NoteIndex,
    readonly removed: RemovedNotes,
    readonly access: LayerAccess,
    readonly bus: Bus,
    readonly layerBus: LayerBus,
    readonly metrics: SyncMetrics,
    readonly log: Log,
  ) {}
}
