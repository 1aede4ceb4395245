import type { Staged } from '@postil/server/platform';
import { purgesOf } from './purges';
import { type SidecarAddress, soundRows } from './staged-log';

// A backup that is too old lacks whole groups and accounts. What was deleted there is set aside, with no words, so
// that it stays deleted when a newer backup brings them back.

const IS_IN_BACKUP = `layer_id IN (SELECT id FROM layers) AND (sidecar = 'commons' OR sidecar IN (SELECT id FROM users))`;

export async function setAsideDropped(staged: Staged): Promise<void> {
  const { client, live } = staged;
  await client.query(`
    DELETE FROM dropped_sidecars WHERE (layer_id, sidecar) IN (SELECT layer_id, sidecar FROM ${live}.dropped_sidecars);
    INSERT INTO dropped_sidecars SELECT * FROM ${live}.dropped_sidecars`);
  const { rows } = await client.query<SidecarAddress>(
    `SELECT layer_id AS "layerId", sidecar FROM (
       SELECT layer_id, sidecar FROM ${live}.sidecar_usage WHERE sidecar IN (user_id, 'commons')
       UNION SELECT layer_id, sidecar FROM ${live}.removed_sidecars
     ) today WHERE NOT (${IS_IN_BACKUP})`,
  );
  for (const address of rows) {
    const log = await soundRows(staged, `${live}.sidecar_updates`, address);
    const [purges] = purgesOf(
      [],
      log.map(({ update }) => update),
    );
    await client.query(
      `INSERT INTO dropped_sidecars (layer_id, sidecar, purges, erased, hidden)
       SELECT * FROM (
         SELECT $1, $2, $3::bytea AS purges,
           EXISTS (SELECT FROM ${live}.removed_sidecars WHERE (layer_id, sidecar) = ($1, $2)) AS erased,
           (SELECT jsonb_agg(h) FROM ${live}.hidden_annotations h WHERE (layer_id, sidecar) = ($1, $2)) AS hidden
       ) deleted WHERE purges IS NOT NULL OR erased OR hidden IS NOT NULL
       ON CONFLICT (layer_id, sidecar) DO UPDATE
       SET (purges, erased, hidden) = (excluded.purges, excluded.erased, excluded.hidden)`,
      [address.layerId, address.sidecar, purges && Buffer.from(purges)],
    );
  }
}

/** Hides and erases again in the sidecars that this backup brings back. Returns the purges that are due in them. */
export async function takeBackDropped({ client }: Staged): Promise<(SidecarAddress & { purges: Buffer })[]> {
  const { rows } = await client.query<SidecarAddress & { purges: Buffer }>(
    `WITH back AS (
       DELETE FROM dropped_sidecars WHERE ${IS_IN_BACKUP} RETURNING *
     ), erased AS (
       INSERT INTO removed_sidecars (layer_id, sidecar) SELECT layer_id, sidecar FROM back WHERE erased ON CONFLICT DO NOTHING
     ), recordings AS (
       DELETE FROM clips WHERE (layer_id, user_id) IN (SELECT layer_id, sidecar FROM back WHERE erased)
     ), hidden AS (
       INSERT INTO hidden_annotations SELECT h.* FROM back, jsonb_populate_recordset(NULL::hidden_annotations, back.hidden) h
       ON CONFLICT (layer_id, sidecar, annotation_id)
       DO UPDATE SET removed = true, clip_hash = excluded.clip_hash WHERE excluded.removed
     )
     SELECT layer_id AS "layerId", sidecar, purges FROM back
     WHERE purges IS NOT NULL`,
  );
  return rows;
}
