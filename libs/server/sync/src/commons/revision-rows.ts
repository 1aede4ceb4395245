import { COMMONS } from '@postil/sync-protocol';
import type pg from 'pg';
import type { NewRevision } from './note-version';

export const KEPT_FOR = `interval '30 days'`;

/** Revisions count against the storage of whoever caused them, under this name, so that nobody can fill the disk. */
export const REVISIONS_USAGE = 'revisions';

/** The lock that appends take, which also guards a layer's usage rows. */
export async function lockLog(client: pg.ClientBase, layerId: string): Promise<void> {
  await client.query('SELECT FROM layer_logs WHERE layer_id = $1 FOR NO KEY UPDATE', [layerId]);
}

/** SQL: a revision's note has one of the `noteKey`s that this query gives. Its `note_id` is JSON, which is what `hashKey` hashes. */
export const hasKeyIn = (keys: string): string => `(
  note_id IN (SELECT to_json(key)::text FROM (${keys}) k (key)) OR
  '#' || translate(encode(sha256(convert_to(note_id, 'UTF8')), 'base64'), '+/=', '-_') IN (${keys}))`;

/** SQL: a revision is of a note that was removed for good from this layer. No earlier text of one is kept. */
export const isOfRemovedNote = (layer: string): string =>
  hasKeyIn(
    `SELECT annotation_id FROM hidden_annotations h WHERE h.layer_id = ${layer} AND removed AND sidecar = '${COMMONS}'`,
  );

/** Returns their ids. */
export async function insertRevisions(
  client: pg.ClientBase,
  layerId: string,
  revisions: NewRevision[],
): Promise<string[]> {
  if (revisions.length === 0) return [];
  const records = revisions.map(({ annotation, spans, authors, purged, changedBy, at }, position) => ({
    note_id: JSON.stringify(annotation.id),
    annotation: JSON.stringify(annotation),
    spans: JSON.stringify(spans),
    changed_by: changedBy,
    at: new Date(at),
    ...{ authors, purged, position },
  }));
  const { rows } = await client.query<{ id: string }>(
    `INSERT INTO note_revisions (layer_id, note_id, annotation, spans, authors, purged, changed_by, at)
     SELECT $1, note_id, annotation, spans, authors, purged, changed_by, at FROM json_to_recordset($2) AS r (
       note_id text, annotation text, spans text, authors text[], purged boolean, changed_by text, at timestamptz,
       position integer
     ) WHERE NOT ${isOfRemovedNote('$1')} ORDER BY position RETURNING id`,
    [layerId, JSON.stringify(records)],
  );
  return rows.map(({ id }) => id);
}

/** Call it after any change to a layer's revisions, with its log locked. */
export async function chargeRevisions(client: pg.ClientBase, layerId: string): Promise<void> {
  await client.query(`DELETE FROM sidecar_usage WHERE layer_id = $1 AND sidecar = '${REVISIONS_USAGE}'`, [
    layerId,
  ]);
  await client.query(
    `INSERT INTO sidecar_usage (layer_id, sidecar, user_id, bytes, loose_rows, written_at)
     SELECT $1, '${REVISIONS_USAGE}', changed_by, sum(octet_length(annotation) + octet_length(spans)), 0, now()
     FROM note_revisions WHERE layer_id = $1 GROUP BY changed_by`,
    [layerId],
  );
}
