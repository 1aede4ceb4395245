import { authorsOf, type Senders, spansOf } from '@postil/annotations';
import { serveTasks } from '@postil/heavy-work';
import { COMMONS } from '@postil/sync-protocol';
import pg from 'pg';
import { followCopies } from './follow-copies';
import { FollowedSidecars, type SidecarNews } from './followed-sidecars';
import { type NoteRow, rowOf, writeRows } from './note-rows';
import { followPurges } from './purged-origins';

// A process of its own, with its own connection, so that no document and no record passes through the server's loop.

export interface Projection {
  databaseUrl: string;
  schema: string;
  layerId: string;
  epoch: string;
  sidecars: string[];
  /** The sidecar that could not be indexed just before. */
  failed?: string;
  /** With the last of a layer's sidecars: the log's head and the layer's revision from before they were listed. */
  reached?: { seq: number; revision: number };
}

const followed = new FollowedSidecars();
let pool: pg.Pool | undefined;

/** Brings the sidecars' rows up to date, all or none. Returns false if the layer's index was dropped meanwhile. */
async function project(projection: Projection, sendersOf: () => Promise<Senders>): Promise<boolean> {
  pool ??= new pg.Pool({ connectionString: projection.databaseUrl, application_name: 'postil', max: 1 })
    .on('error', () => {})
    .on('connect', (client) => client.on('error', () => {}));
  const client = await pool.connect();
  let isDone = false;
  try {
    // What a crash loses here is made again, but a device may have heard of it: so the commit waits for the disk.
    await client.query('BEGIN');
    if (!(await projectLocked(client, projection, sendersOf))) return false;
    await client.query('COMMIT');
    return (isDone = true);
  } finally {
    if (!isDone) followed.forget();
    client.release(!isDone);
  }
}

/** The log is read under the layer's lock, so the index only moves forward, whichever process is at it. */
async function projectLocked(
  client: pg.ClientBase,
  { schema, layerId, epoch, sidecars, failed, reached }: Projection,
  sendersOf: () => Promise<Senders>,
): Promise<boolean> {
  const { rows: locked } = await client.query<{ version: number; revision: number }>(
    `SELECT version::float8, revision FROM ${schema}.layers WHERE id = $1 AND epoch = $2 FOR NO KEY UPDATE`,
    [layerId, epoch],
  );
  const [layer] = locked;
  if (!layer) return false;
  let { version } = layer;
  const news = await followed.read(client, layerId, epoch, sidecars);
  // After the log, so that it covers all that was read.
  const senders = sidecars.includes(COMMONS) ? await sendersOf() : {};
  const rows = news.flatMap((each) => rowsOf(each, senders));
  const whole = news.filter(({ isWhole }) => isWhole).map(({ name }) => name);
  const changed = whole.length > 0 ? await changedRows(client, schema, layerId, whole, rows) : rows;
  version = await writeRows(client, schema, layerId, version, changed);
  if (reached && reached.revision !== layer.revision)
    version = await followHiding(client, schema, layerId, version);
  const purged = await followPurges(client, schema, layerId, news);
  version = await followCopies(client, schema, layerId, layer.version, version, purged);
  const { rowCount } = await client.query(
    `UPDATE ${schema}.layers SET version = $2, seq = greatest(seq, $3), revision = greatest(revision, $4),
       stale = ARRAY(SELECT unnest(stale || $5::text[]) EXCEPT SELECT unnest($6::text[]))
     WHERE id = $1 AND log_epoch = (SELECT epoch::text FROM instance)`,
    [layerId, version, reached?.seq, reached?.revision, failed ? [failed] : [], sidecars],
  );
  return rowCount === 1;
}

function rowsOf({ name, sidecar, records, changedAt }: SidecarNews, senders: Senders): NoteRow[] {
  return records.map((record) => ({
    ...(name === COMMONS && record.annotation
      ? rowOf(record, authorsOf(spansOf(sidecar.doc, record.id)!, senders))
      : rowOf(record)),
    changed_at: changedAt.get(record.id),
  }));
}

/** Leaves out the rows that are stored as they are, and adds a tombstone for each note that a whole sidecar lacks. */
async function changedRows(
  client: pg.ClientBase,
  schema: string,
  layerId: string,
  whole: string[],
  rows: NoteRow[],
): Promise<NoteRow[]> {
  const stored = await client.query<NoteRow>(
    `SELECT sidecar, id, id_json, digest FROM ${schema}.notes
     WHERE layer_id = $1 AND sidecar = ANY ($2) AND digest IS NOT NULL`,
    [layerId, whole],
  );
  const keyOf = ({ sidecar, id }: NoteRow): string => `${sidecar}/${id}`;
  const changed = new Map(rows.map((row) => [keyOf(row), row]));
  for (const { digest, ...tombstone } of stored.rows) {
    const now = changed.get(keyOf(tombstone));
    if (!now) changed.set(keyOf(tombstone), tombstone);
    else if (now.digest === digest) changed.delete(keyOf(tombstone));
  }
  return [...changed.values()];
}

/** Hiding a note, or showing it again, is a change that devices must hear of. */
async function followHiding(
  client: pg.ClientBase,
  schema: string,
  layerId: string,
  version: number,
): Promise<number> {
  const { rowCount } = await client.query(
    `WITH wanted AS (
       SELECT sidecar, id FROM ${schema}.notes
       WHERE layer_id = $1 AND (sidecar, id) IN (SELECT sidecar, annotation_id FROM hidden_annotations WHERE layer_id = $1)
     ), stored AS (
       SELECT sidecar, id FROM ${schema}.notes WHERE layer_id = $1 AND hidden
     ), changed AS (
       SELECT *, row_number() OVER () AS rank FROM ((TABLE wanted EXCEPT TABLE stored) UNION ALL (TABLE stored EXCEPT TABLE wanted)) differing
     )
     UPDATE ${schema}.notes n SET hidden = NOT hidden, changed_at = now(), version = $2::bigint + rank FROM changed
     WHERE (n.layer_id, n.sidecar, n.id) = ($1, changed.sidecar, changed.id)`,
    [layerId, version],
  );
  return version + rowCount!;
}

const tasks = { project };
export type ProjectionTasks = typeof tasks;
serveTasks(tasks);
