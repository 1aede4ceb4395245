import type pg from 'pg';
import type { Manifest } from './backup-file';
import { quoted } from './catalog';

/** A backup that is loaded and not yet swapped in. Plain table names are its own; the live tables are locked. */
export interface Staged {
  client: pg.Client;
  /** The live schema, quoted. */
  live: string;
  createdAt: string;
  /** The live data is of the installation that made the backup, and so knows what was removed since. */
  isSameInstallation: boolean;
  /** No restore came between the backup and the live data. */
  isSameEpoch: boolean;
  /** The backup is older than the record of removals, so any right that today's data lacks may have been taken away. */
  predatesRemovals: boolean;
  /** How many rows of each table were deleted since, and so are left out. */
  leftOut: Record<string, number>;
}

/** The migration since which every kind of removal is recorded. */
const RECORDS_REMOVALS = '20270102164000_more_removals';

/**
 * An SQL condition for a step of a restore: the removal with this key was recorded after the backup was made.
 * `kind` is the table of a deleted row, or the trigger that saw a right being taken away.
 */
export const removedSince = (kind: string, ...key: string[]): string =>
  `concat_ws('/', ${key.join(', ')}) IN (SELECT key FROM removed_since WHERE table_name = '${kind}')`;

/** Likewise: the backup knows of such a removal and the live data does not, as on a standby that is behind. */
export const removedBefore = (kind: string, ...key: string[]): string =>
  `concat_ws('/', ${key.join(', ')}) IN (SELECT key FROM removed_before WHERE table_name = '${kind}')`;

/** Deletes from the backup each row that was deleted since it was made, in the tables that record removals. */
export async function stageWithRemovals(
  client: pg.Client,
  live: string,
  manifest: Manifest,
): Promise<Staged> {
  const { rows } = await client.query<{ continues: boolean; shares: boolean; isBehind: boolean }>(
    `SELECT (SELECT epoch FROM instance) = (SELECT epoch FROM ${live}.instance) AS continues, EXISTS (
       SELECT FROM users WHERE id IN (SELECT id FROM ${live}.users)
         OR id IN (SELECT key FROM ${live}.removals WHERE table_name = 'users')
     ) AS shares,
     EXISTS (SELECT FROM layer_logs JOIN ${live}.layer_logs today USING (layer_id) WHERE today.head < layer_logs.head)
       OR (SELECT coalesce(max(id), 0) FROM ${live}.audit_entries) < (SELECT coalesce(max(id), 0) FROM audit_entries)
       AS "isBehind"`,
  );
  const { continues, shares, isBehind } = rows[0]!;
  // Removals were not always recorded. Where the live data goes on from such a backup, what it lacks was removed.
  // An older copy of the same database has the same epoch, but its logs are shorter.
  const predatesRemovals = !manifest.migrations.includes(RECORDS_REMOVALS);
  const isLackEnough = continues && !isBehind && predatesRemovals;

  await client.query(
    `CREATE TEMPORARY TABLE removed_since ON COMMIT DROP AS
     SELECT * FROM ${live}.removals EXCEPT SELECT * FROM removals;
     CREATE TEMPORARY TABLE removed_before ON COMMIT DROP AS
     SELECT * FROM removals EXCEPT SELECT * FROM ${live}.removals`,
  );
  // What is deleted here is no new removal. For a reopened sidecar, a mark would count its later notes as erased.
  await client.query('ALTER TABLE removed_sidecars DISABLE TRIGGER record_removal');
  const leftOut: Staged['leftOut'] = {};
  for (const { name, columns } of await recordingTables(client)) {
    const key = (row: string): string => columns.map((column) => `${row}.${quoted(column)}`).join(', ');
    const { rowCount } = await client.query(
      `DELETE FROM ${quoted(name)} staged
       WHERE NOT EXISTS (SELECT FROM ${live}.${quoted(name)} today WHERE (${key('today')}) = (${key('staged')}))
         AND (${isLackEnough} OR ${removedSince(name, key('staged'))})`,
    );
    leftOut[name] = rowCount ?? 0;
  }
  await client.query('INSERT INTO removals SELECT * FROM removed_since');
  const { createdAt } = manifest;
  const isSameInstallation = continues || shares;
  return { client, live, createdAt, isSameInstallation, isSameEpoch: continues, predatesRemovals, leftOut };
}

async function recordingTables(client: pg.Client): Promise<{ name: string; columns: string[] }[]> {
  const { rows } = await client.query<{ name: string; args: Buffer }>(
    `SELECT relname::text AS name, tgargs AS args FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid
     WHERE tgfoid = 'record_removal'::regproc AND tgname = 'record_removal' ORDER BY 1`,
  );
  return rows.map(({ name, args }) => ({ name, columns: args.toString().split('\0').slice(0, -1) }));
}
