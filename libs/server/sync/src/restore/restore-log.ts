import { ANNOTATIONS, CARDS } from '@postil/annotations';
import { removedSince, type Staged } from '@postil/server/platform';
import { encodeDeletions } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { addRange, type ClockRanges, difference, normalized } from '../updates/clock-ranges';
import { logCoverage } from '../updates/coverage';
import { restoreCommons } from './restore-commons';
import { restoreRemovedNotes } from './restore-removed-notes';
import { appendRows, type SidecarAddress, soundRows } from './staged-log';

/** Keeps today's erasures, purges and group notes. It must follow `restoreLayers`. */
export async function restoreLog(staged: Staged): Promise<void> {
  const { client, live } = staged;
  // Reopening a sidecar does not undo its erasure, so the backup's copy gives way to what was written there since.
  const wasReopened = removedSince('removed_sidecars', 'layer_id', 'sidecar');
  const isErased = '(layer_id, sidecar) IN (SELECT layer_id, sidecar FROM removed_sidecars)';
  await client.query(`
    DELETE FROM sidecar_updates WHERE ${isErased} OR ${wasReopened};
    DELETE FROM sidecar_usage WHERE ${isErased} OR ${wasReopened}`);
  await restoreCommons(staged);

  const { rows: changed } = await client.query<SidecarAddress & { isReopened: boolean }>(
    `SELECT layer_id AS "layerId", sidecar, ${wasReopened} AS "isReopened"
     FROM ${live}.sidecar_usage today LEFT JOIN sidecar_usage restored USING (layer_id, sidecar, user_id)
     WHERE sidecar = user_id AND today.written_at IS DISTINCT FROM restored.written_at AND NOT ${isErased}
       AND layer_id IN (SELECT id FROM layers) AND user_id IN (SELECT id FROM users)`,
  );
  for (const { isReopened, ...address } of changed) {
    const logIn = async (table: string): Promise<Uint8Array[]> =>
      (await soundRows(staged, table, address)).map(({ update }) => update);
    const today = await logIn(`${live}.sidecar_updates`);
    await appendOwn(staged, address, isReopened ? today : purgesOf(await logIn('sidecar_updates'), today));
  }

  // A device sends recordings again only to a server that lacks its notes. Those that no note needs are swept later.
  await client.query(`
    INSERT INTO clips SELECT * FROM ${live}.clips
    WHERE user_id IN (SELECT id FROM users) AND (layer_id, user_id) NOT IN (SELECT layer_id, sidecar FROM removed_sidecars)
      AND layer_id IN (SELECT layer_id FROM sidecar_usage WHERE sidecar = 'commons' OR ${wasReopened})
    ON CONFLICT DO NOTHING`);
  await restoreRemovedNotes(staged);
}

/** It sets a new time, so that compaction drops purged words, and a later restore sees that the sidecar changed. */
async function appendOwn(staged: Staged, address: SidecarAddress, updates: Uint8Array[]): Promise<void> {
  if (updates.length === 0) return;
  const rows = updates.map((update) => ({ update, sender: null, sentAt: null }));
  await appendRows(staged, address, rows);
  await staged.client.query(
    `INSERT INTO sidecar_usage AS u (layer_id, sidecar, user_id, bytes, loose_rows, written_at)
     VALUES ($1, $2, $2, $3, $4, now()) ON CONFLICT (layer_id, sidecar, user_id)
     DO UPDATE SET bytes = u.bytes + $3, loose_rows = u.loose_rows + $4, written_at = now()`,
    [address.layerId, address.sidecar, updates.reduce((sum, { length }) => sum + length, 0), updates.length],
  );
}

/**
 * The update that purges each annotation or card that is purged in `today`, even one that only a newer backup holds.
 * Whole notes only: to keep an edit's deletions would lose the old words and the new. It builds no document.
 */
function purgesOf(restored: Uint8Array[], today: Uint8Array[]): Uint8Array[] {
  const entries: ClockRanges = new Map();
  for (const update of [...restored, ...today]) {
    for (const struct of Y.decodeUpdate(update).structs) {
      // In a decoded update, the parent of a top-level item is still a name.
      if (struct instanceof Y.Item && ([ANNOTATIONS, CARDS] as unknown[]).includes(struct.parent))
        addRange(entries, struct.id.client, struct.id.clock, struct.id.clock + 1);
    }
  }
  const standing = difference(normalized(entries), logCoverage(restored).deleted);
  const purged = difference(standing, difference(standing, logCoverage(today).deleted));
  if (purged.size === 0) return [];
  const deletions = Y.createDeleteSet();
  for (const [client, ranges] of purged)
    deletions.clients.set(
      client,
      ranges.map(([start, end]) => ({ clock: start, len: end - start })),
    );
  return [encodeDeletions(deletions)];
}
