import { ANNOTATIONS, creditAll, type Senders } from '@postil/annotations';
import type { Staged } from '@postil/server/platform';
import { COMMONS, encodeDeletions } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { chargeRevisions } from '../commons/revision-rows';
import { creditUpdates, type SentUpdate } from '../commons/senders';
import { addRange, type ClockRanges, difference, normalized } from '../updates/clock-ranges';
import { logCoverage } from '../updates/coverage';

/** Keeps today's erasures and purges, and what is known of group notes. It must follow `restoreLayers`. */
export async function restoreLog(staged: Staged): Promise<void> {
  await keepCommonsHistories(staged);
  await staged.client.query(`
    DELETE FROM sidecar_updates WHERE (layer_id, sidecar) IN (SELECT layer_id, sidecar FROM removed_sidecars);
    DELETE FROM sidecar_usage WHERE (layer_id, sidecar) IN (SELECT layer_id, sidecar FROM removed_sidecars)`);
  await keepPurges(staged);
}

/** Any device may hand back what others wrote since the backup, and must not become its author by that. */
async function keepCommonsHistories({ client, live }: Staged): Promise<void> {
  const { rows: layers } = await client.query<{
    id: string;
    today: Senders | null;
    restored: Senders | null;
  }>(
    `SELECT l.id, today.senders AS today, restored.senders AS restored FROM layers l
     LEFT JOIN ${live}.commons_histories today ON today.layer_id = l.id
     LEFT JOIN commons_histories restored ON restored.layer_id = l.id
     WHERE today.layer_id IS NOT NULL OR l.id IN (SELECT layer_id FROM ${live}.sidecar_usage WHERE sidecar = $1)`,
    [COMMONS],
  );
  for (const { id, today, restored } of layers) {
    const { rows: sent } = await client.query<SentUpdate>(
      `SELECT sender, data AS update FROM ${live}.sidecar_updates
       WHERE layer_id = $1 AND sidecar = $2 AND sender IS NOT NULL ORDER BY seq`,
      [id, COMMONS],
    );
    await client.query('INSERT INTO layer_logs (layer_id) VALUES ($1) ON CONFLICT DO NOTHING', [id]);
    await client.query(
      `INSERT INTO commons_histories (layer_id, senders) VALUES ($1, $2)
       ON CONFLICT (layer_id) DO UPDATE SET senders = excluded.senders`,
      [id, creditUpdates(creditAll(restored ?? {}, today ?? {}), sent)],
    );
    await client.query(
      `INSERT INTO note_revisions SELECT * FROM ${live}.note_revisions WHERE layer_id = $1 ON CONFLICT DO NOTHING`,
      [id],
    );
    await client.query(
      'DELETE FROM note_revisions WHERE layer_id = $1 AND ($1, $2) IN (SELECT layer_id, sidecar FROM removed_sidecars)',
      [id, COMMONS],
    );
    await chargeRevisions(client, id);
  }
}

/** Only whole notes that their author deleted for good: to keep an edit's deletions would lose the old words and the new. */
async function keepPurges({ client, live }: Staged): Promise<void> {
  const { rows: changed } = await client.query<{ layer_id: string; sidecar: string }>(
    `SELECT layer_id, sidecar FROM sidecar_usage restored JOIN ${live}.sidecar_usage today USING (layer_id, sidecar, user_id)
     WHERE sidecar = user_id AND today.written_at <> restored.written_at`,
  );
  for (const { layer_id, sidecar } of changed) {
    const logIn = async (table: string): Promise<Uint8Array[]> => {
      const query = `SELECT data FROM ${table} WHERE layer_id = $1 AND sidecar = $2`;
      return (await client.query<{ data: Buffer }>(query, [layer_id, sidecar])).rows.map(({ data }) => data);
    };
    const update = purgesOf(await logIn('sidecar_updates'), await logIn(`${live}.sidecar_updates`));
    if (!update) continue;
    // A new time, so that compaction drops the words, and a later restore sees that the sidecar changed.
    await client.query(
      `WITH advanced AS (UPDATE layer_logs SET head = head + 1 WHERE layer_id = $1 RETURNING head), charged AS (
         UPDATE sidecar_usage SET bytes = bytes + octet_length($3::bytea), loose_rows = loose_rows + 1, written_at = now()
         WHERE layer_id = $1 AND sidecar = $2
       )
       INSERT INTO sidecar_updates (layer_id, seq, sidecar, data) SELECT $1, head, $2, $3 FROM advanced`,
      [layer_id, sidecar, Buffer.from(update)],
    );
  }
}

/** The update that purges each annotation of `restored` that is purged in `today`. It builds no document. */
function purgesOf(restored: Uint8Array[], today: Uint8Array[]): Uint8Array | undefined {
  const entries: ClockRanges = new Map();
  for (const update of restored) {
    for (const struct of Y.decodeUpdate(update).structs) {
      // In a decoded update, the parent of a top-level item is still a name.
      if (!(struct instanceof Y.Item) || (struct.parent as unknown) !== ANNOTATIONS) continue;
      if (struct.content instanceof Y.ContentType)
        addRange(entries, struct.id.client, struct.id.clock, struct.id.clock + 1);
    }
  }
  const all = normalized(entries);
  const purged = difference(all, difference(all, logCoverage(today).deleted));
  if (purged.size === 0) return undefined;
  const deletions = Y.createDeleteSet();
  for (const [client, ranges] of purged)
    deletions.clients.set(
      client,
      ranges.map(([start, end]) => ({ clock: start, len: end - start })),
    );
  return encodeDeletions(deletions);
}
