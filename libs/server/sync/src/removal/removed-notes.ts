import { Injectable } from '@nestjs/common';
import { Database } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { CommonsHistory } from '../commons/commons-history';
import { LogReader } from '../log/log-reader';
import { LogWriter } from '../log/log-writer';
import { UpdateWorkers } from '../updates/update-workers';
import type { Purge } from './purge-notes';

/** The notes that moderators removed for good. It checks no permission. */
@Injectable()
export class RemovedNotes {
  constructor(
    private readonly database: Database,
    private readonly reader: LogReader,
    private readonly writer: LogWriter,
    private readonly workers: UpdateWorkers,
    private readonly history: CommonsHistory,
  ) {}

  async idsIn(layerId: string, sidecar: string): Promise<string[]> {
    const { rows } = await this.database.pool.query<{ id: string }>(
      'SELECT annotation_id AS id FROM hidden_annotations WHERE layer_id = $1 AND sidecar = $2 AND removed',
      [layerId, sidecar],
    );
    return rows.map(({ id }) => id);
  }

  /** Deletes those that a sidecar still holds, as its author would, so that every copy of it follows. */
  async purge(layerId: string, sidecar: string): Promise<Purge['clips']> {
    const ids = await this.idsIn(layerId, sidecar);
    if (ids.length === 0) return [];
    const epoch = await this.database.epoch();
    const { update, clips } = await this.workers.purgeNotes(() => this.reader.sidecar(layerId, sidecar), ids);
    // Each write is charged to one of the sidecar's writers.
    const writer = await this.database.prisma.sidecarUsage.findFirst({
      where: { layerId, sidecar },
    });
    if (update && writer)
      await this.writer.append({
        epoch,
        layerId,
        sidecar,
        userId: writer.userId,
        update,
        deletes: true,
        ignoresQuota: true,
        origin: 0,
      });
    if (sidecar === COMMONS) await this.history.deleteRevisionsOfRemoved(layerId);
    return clips;
  }

  /** Call it once the sidecar is compacted. A recording that another note uses stays. */
  async eraseClips(layerId: string, sidecar: string, clips: Purge['clips']): Promise<void> {
    for (const [id, hash] of clips)
      await this.database.pool.query(
        `WITH unused AS (
           UPDATE hidden_annotations SET clip_hash = $4 WHERE (layer_id, sidecar, annotation_id) = ($1, $2, $3)
             AND NOT EXISTS (SELECT FROM sidecar_updates WHERE layer_id = $1 AND position(convert_to($4, 'UTF8') IN data) > 0)
             AND NOT EXISTS (SELECT FROM note_revisions WHERE layer_id = $1 AND strpos(annotation, $4) > 0)
           RETURNING clip_hash
         ) DELETE FROM clips WHERE layer_id = $1 AND hash IN (TABLE unused)`,
        [layerId, sidecar, id, hash],
      );
  }
}
