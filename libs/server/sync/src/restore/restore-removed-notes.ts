import type { Staged } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { isOfRemovedNote } from '../commons/revision-rows';
import { purgeNotes } from '../removal/purge-notes';
import { compactLog } from '../updates/documents';
import { type SidecarAddress, soundRows } from './staged-log';

/** Takes the notes that were removed for good out of the backup's log, revisions and recordings. */
export async function restoreRemovedNotes(staged: Staged): Promise<void> {
  const { client } = staged;
  await client.query(`
    DELETE FROM clips WHERE (layer_id, hash) IN (SELECT layer_id, clip_hash FROM hidden_annotations);
    DELETE FROM note_revisions r WHERE ${isOfRemovedNote('r.layer_id')};
    UPDATE sidecar_usage SET loose_rows = loose_rows + 1
      WHERE (layer_id, sidecar) IN (SELECT layer_id, sidecar FROM hidden_annotations WHERE removed)`);
  // A commons has today's rows too, and may be merged only once they are reviewed. Its next compaction does that.
  const { rows: sidecars } = await client.query<SidecarAddress & { ids: string[] }>(
    `SELECT layer_id AS "layerId", sidecar, array_agg(annotation_id) AS ids FROM hidden_annotations
     WHERE removed AND sidecar <> '${COMMONS}' GROUP BY layer_id, sidecar`,
  );
  for (const { ids, ...address } of sidecars) {
    const rows = await soundRows(staged, 'sidecar_updates', address);
    if (rows.length === 0) continue;
    const log = rows.map(({ update }) => update);
    const { update } = purgeNotes(log, ids);
    const merged = tryToCompact(update ? [...log, update] : log);
    if (!merged) continue;
    await client.query(
      `WITH earlier AS (DELETE FROM sidecar_updates WHERE layer_id = $1 AND sidecar = $2 AND seq < $3)
       UPDATE sidecar_updates SET data = $4 WHERE layer_id = $1 AND seq = $3`,
      [address.layerId, address.sidecar, rows.at(-1)!.seq, Buffer.from(merged)],
    );
  }
}

/** A damaged sidecar must not stop a restore. Its removed notes stay hidden. */
function tryToCompact(log: Uint8Array[]): Uint8Array | undefined {
  try {
    return compactLog(log);
  } catch {
    return undefined;
  }
}
