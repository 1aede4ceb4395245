import { Injectable } from '@nestjs/common';
import { SERVER } from '@postil/heavy-work';
import { Database, Log, Settings } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { CommonsHistory } from '../commons/commons-history';
import { RemovedNotes } from '../removal/removed-notes';
import { SyncMetrics } from '../sync-metrics';
import type { PackedLog } from '../updates/packed-log';
import { UpdateWorkers } from '../updates/update-workers';

// Any write can leave deleted text behind, so every sidecar is compacted once it is quiet, and a busy one once
// it has many rows. Both bars rise with its size, as does the cost: followers who are behind fetch it whole.
const DUE = `
  sum(loose_rows) >= 500 + sum(bytes) / 4000 OR (
    sum(loose_rows) > 0 AND
    max(written_at) < now() - make_interval(secs => $1::float8 * least(120, 1 + sum(bytes) / 200000)::float8)
  )`;

@Injectable()
export class Compactor {
  constructor(
    private readonly database: Database,
    private readonly workers: UpdateWorkers,
    private readonly history: CommonsHistory,
    private readonly removed: RemovedNotes,
    private readonly settings: Settings,
    private readonly metrics: SyncMetrics,
    private readonly log: Log,
  ) {}

  async dueLayers(): Promise<string[]> {
    const { rows } = await this.database.pool.query<{ layer_id: string }>(
      `SELECT DISTINCT layer_id FROM sidecar_usage
       WHERE (layer_id, sidecar) IN (SELECT layer_id, sidecar FROM sidecar_usage WHERE loose_rows > 0)
       GROUP BY layer_id, sidecar HAVING ${DUE}`,
      [this.settings.limits.compactAfterSeconds],
    );
    return rows.map((row) => row.layer_id);
  }

  async compactLayer(layerId: string): Promise<void> {
    const { rows } = await this.database.pool.query<{ sidecar: string }>(
      `SELECT sidecar FROM sidecar_usage WHERE layer_id = $2 GROUP BY sidecar HAVING ${DUE}`,
      [this.settings.limits.compactAfterSeconds, layerId],
    );
    for (const { sidecar } of rows) await this.compactNow(layerId, sidecar);
  }

  /** Notes that were removed for good go first. Returns false if any of that could not be done. */
  async compactNow(layerId: string, sidecar: string): Promise<boolean> {
    const clips = await this.removed.purge(layerId, sidecar).catch((err: unknown) => {
      this.log.warn({ err, layerId, sidecar }, 'A removed note cannot be purged');
    });
    let outcome = await this.compact(layerId, sidecar);
    // The compaction that came first may have read the log before the purge.
    if (outcome === 'overtaken') outcome = await this.compact(layerId, sidecar);
    if (!clips || outcome !== 'compacted') return false;
    await this.removed.eraseClips(layerId, sidecar, clips);
    return true;
  }

  /** Holds no lock while it merges. Rows appended meanwhile have later numbers, and stay. */
  private async compact(layerId: string, sidecar: string): Promise<'compacted' | 'overtaken' | 'failed'> {
    const giveUp = (err: unknown): null => {
      this.log.warn({ err, layerId, sidecar }, 'A sidecar cannot be compacted, and keeps its log as it is');
      return null;
    };
    // Merging drops senders and deleted words, so a commons is merged only as far as its history has been taken.
    const reviewed =
      sidecar === COMMONS ? await this.history.review(layerId, SERVER.id).catch(giveUp) : undefined;
    const { rows } = await this.database.pool.query<PackedLog & { epoch: string; last: string }>(
      `SELECT (SELECT epoch::text FROM instance), max(seq) AS last,
         string_agg(data, '') AS bytes, json_agg(octet_length(data)) AS sizes
       FROM (
         SELECT seq, data FROM sidecar_updates
         WHERE layer_id = $1 AND sidecar = $2 AND seq <= coalesce($3, seq) ORDER BY seq
       ) log
       HAVING count(*) > 0`,
      [layerId, sidecar, reviewed?.upTo],
    );
    const [log] = rows;
    if (!log) return 'compacted';
    const merged = reviewed === null ? null : await this.workers.compact(log).catch(giveUp);
    const result = await this.database.pool.query<{ replaced: boolean }>(
      'SELECT replace_sidecar_updates($1, $2, $3, $4, $5, $6) AS replaced',
      [reviewed?.epoch ?? log.epoch, layerId, sidecar, log.last, log.sizes.length, merged],
    );
    const outcome = !merged ? 'failed' : result.rows[0]!.replaced ? 'compacted' : 'overtaken';
    this.metrics.compactions.inc({ outcome });
    return outcome;
  }
}
