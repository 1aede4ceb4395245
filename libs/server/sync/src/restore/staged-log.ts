import type { Staged } from '@postil/server/platform';
import { inspectUpdate } from '../updates/inspect-update';

export interface SidecarAddress {
  layerId: string;
  sidecar: string;
}

export interface LogRow {
  update: Uint8Array;
  sender: string | null;
  sentAt: Date | null;
}

/** Leaves out rows that do not decode: damage may be the very reason for the restore. */
export async function soundRows(
  { client }: Staged,
  table: string,
  { layerId, sidecar }: SidecarAddress,
): Promise<(LogRow & { seq: number })[]> {
  const { rows } = await client.query<LogRow & { seq: number }>(
    `SELECT seq::float8, data AS update, sender, sent_at AS "sentAt" FROM ${table}
     WHERE layer_id = $1 AND sidecar = $2 ORDER BY seq`,
    [layerId, sidecar],
  );
  return rows.filter(({ update }) => inspectUpdate(update));
}

/** Adds rows to the backup's log, and returns its new head. */
export async function appendRows(
  { client }: Staged,
  { layerId, sidecar }: SidecarAddress,
  rows: LogRow[],
): Promise<number> {
  const result = await client.query<{ head: number }>(
    `WITH advanced AS (
       INSERT INTO layer_logs AS l (layer_id, head) VALUES ($1, cardinality($3::bytea[]))
       ON CONFLICT (layer_id) DO UPDATE SET head = l.head + excluded.head RETURNING head
     ), stored AS (
       INSERT INTO sidecar_updates (layer_id, seq, sidecar, data, sender, sent_at)
       SELECT $1, head - cardinality($3) + position, $2, data, sender, sent_at
       FROM advanced, unnest($3, $4::text[], $5::timestamptz[]) WITH ORDINALITY r (data, sender, sent_at, position)
     )
     SELECT head::float8 FROM advanced`,
    [
      layerId,
      sidecar,
      rows.map(({ update }) => Buffer.from(update)),
      rows.map(({ sender }) => sender),
      rows.map(({ sentAt }) => sentAt),
    ],
  );
  return result.rows[0]!.head;
}
