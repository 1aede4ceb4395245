import { removedSince, type Staged } from '@postil/server/platform';
import { BY_RESTORE } from '../commons/senders';
import { setAsideDropped, takeBackDropped } from './dropped-sidecars';
import { purgesOf } from './purges';
import { restoreCommons } from './restore-commons';
import { restoreRemovedNotes } from './restore-removed-notes';
import { appendRows, type SidecarAddress, soundRows } from './staged-log';

/** Keeps today's erasures, purges and group notes. It must follow `restoreLayers`. */
export async function restoreLog(staged: Staged): Promise<void> {
  const { client, live } = staged;
  await setAsideDropped(staged);
  const returned = await takeBackDropped(staged);
  // Reopening a sidecar does not undo its erasure, so the backup's copy gives way to what was written there since.
  const wasReopened = removedSince('removed_sidecars', 'layer_id', 'sidecar');
  const isErased = '(layer_id, sidecar) IN (SELECT layer_id, sidecar FROM removed_sidecars)';
  await client.query(`
    DELETE FROM sidecar_updates WHERE ${isErased} OR ${wasReopened};
    DELETE FROM sidecar_usage WHERE ${isErased} OR ${wasReopened}`);
  await restoreCommons(staged);
  for (const { purges, ...address } of returned) await appendPurges(staged, address, purges);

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

async function appendPurges(staged: Staged, address: SidecarAddress, update: Uint8Array): Promise<void> {
  const { rowCount } = await staged.client.query(
    'UPDATE sidecar_usage SET loose_rows = loose_rows + 1, written_at = now() WHERE (layer_id, sidecar) = ($1, $2)',
    [address.layerId, address.sidecar],
  );
  if (rowCount) await appendRows(staged, address, [{ update, sender: BY_RESTORE, sentAt: new Date() }]);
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
