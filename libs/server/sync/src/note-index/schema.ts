import { createHash } from 'node:crypto';
import { hashKey } from '@postil/annotations';
import pg from 'pg';
import { TERMS } from './note-words';

// The index is worked out from the log. So it has a schema of its own, which backups leave out and anyone may drop.

const tablesIn = (schema: string): string => `
  CREATE TABLE ${schema}.layers (
    id text PRIMARY KEY,
    epoch text NOT NULL DEFAULT left(md5(random()::text), 12),
    begun_at timestamptz NOT NULL DEFAULT now(),
    -- How far it has followed the log, and the layer's moderation.
    log_epoch text NOT NULL,
    seq bigint NOT NULL DEFAULT 0,
    revision int NOT NULL DEFAULT -1,
    -- The sidecars that could not be indexed, whose rows are out of date.
    stale text[] NOT NULL DEFAULT '{}',
    -- The highest of its notes' versions. Whoever changes a note holds this row's lock.
    version bigint NOT NULL DEFAULT 0
  );
  CREATE TABLE ${schema}.notes (
    layer_id text NOT NULL REFERENCES ${schema}.layers ON DELETE CASCADE,
    sidecar text NOT NULL,
    id text NOT NULL,
    version bigint NOT NULL,
    -- Its version when it was new, which gives an order that no edit disturbs.
    first_version bigint NOT NULL,
    -- By the server's clock. Where the log was compacted first, they are later than the truth, and never earlier.
    added_at timestamptz NOT NULL,
    changed_at timestamptz NOT NULL,
    -- JSON in plain text, since a note may hold NUL, which PostgreSQL's types refuse.
    id_json text NOT NULL,
    hidden boolean NOT NULL,
    -- The rest is null in a tombstone.
    annotation text,
    digest text,
    binned boolean,
    page text,
    pdf_page float8,
    kind text,
    link_page text,
    parent_sidecar text,
    parent_id text,
    turn float8,
    -- "Me too" and the like, which is not counted as a note or a reply.
    signal text,
    -- What may name a person: see mentionsIn.
    mentions text,
    imported boolean,
    -- Its id in files, which its copies share, and its turn among its sidecar's notes.
    origin text,
    ordinal bigint,
    -- For a copy, the note that stands for it. A spare one is not shown; any other was rewritten, and is its importer's.
    keeper_sidecar text,
    keeper_id text,
    spare boolean NOT NULL DEFAULT false,
    -- Its keeper is in the bin or hidden. A device then lacks the keeper, so it is not given the spare either.
    withdrawn boolean NOT NULL DEFAULT false,
    -- What a search looks in: see note-words.ts.
    words text,
    -- Only in the commons: who wrote it.
    authors jsonb,
    PRIMARY KEY (layer_id, sidecar, id)
  );
  -- The origins of the notes that each author deleted for good, so that no copy takes their place.
  CREATE TABLE ${schema}.purged (
    layer_id text NOT NULL REFERENCES ${schema}.layers ON DELETE CASCADE,
    sidecar text NOT NULL,
    origin text NOT NULL,
    PRIMARY KEY (layer_id, sidecar, origin)
  );
  CREATE INDEX ON ${schema}.purged (origin, layer_id);
  CREATE UNIQUE INDEX ON ${schema}.notes (layer_id, version);
  CREATE INDEX ON ${schema}.notes (layer_id, first_version);
  CREATE INDEX ON ${schema}.notes (layer_id, changed_at);
  CREATE INDEX ON ${schema}.notes USING gin ((${TERMS}));
  CREATE INDEX ON ${schema}.notes (layer_id, page);
  CREATE INDEX ON ${schema}.notes (layer_id, link_page) WHERE link_page IS NOT NULL;
  CREATE INDEX ON ${schema}.notes (layer_id, parent_sidecar, parent_id) WHERE parent_id IS NOT NULL;
  CREATE INDEX ON ${schema}.notes (layer_id) WHERE mentions IS NOT NULL;
  CREATE INDEX ON ${schema}.notes (origin, layer_id);
  CREATE INDEX ON ${schema}.notes (layer_id) WHERE imported OR keeper_id IS NOT NULL;
  CREATE INDEX ON ${schema}.notes (keeper_id, keeper_sidecar, layer_id) WHERE keeper_id IS NOT NULL;
  CREATE INDEX ON ${schema}.notes (layer_id) WHERE hidden`;

/** An index of any other shape is dropped and built again, so it needs no migrations. */
const SHAPE = createHash('sha256').update(tablesIn('')).digest('hex').slice(0, 16);

/** Makes the schema unless it is there. Returns its name, quoted. */
export async function prepareSchema(client: pg.ClientBase): Promise<string> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT current_schema() || '_note_index' AS name, pg_advisory_xact_lock(hashtext('note index'))`,
  );
  const schema = pg.escapeIdentifier(rows[0]!.name);
  const { rowCount } = await client.query(
    `SELECT WHERE obj_description(to_regclass($1), 'pg_class') = $2 AND to_regclass($3) IS NOT NULL`,
    [`${schema}.notes`, SHAPE, `${schema}.layers`],
  );
  if (rowCount === 0)
    await client.query(`DROP SCHEMA IF EXISTS ${schema} CASCADE; CREATE SCHEMA ${schema}; ${tablesIn(schema)};
      COMMENT ON TABLE ${schema}.notes IS '${SHAPE}'`);
  return schema;
}

/** PostgreSQL's codes for a missing schema or table, and for a deadlock, as with whoever is dropping them. */
export const isSchemaGone = (error: unknown): boolean =>
  ['3F000', '42P01', '40P01'].includes((error as { code?: string }).code ?? '');

/** Short enough for a B-tree. */
const LONGEST_KEY_BYTES = 1600;

/** A page or an origin as a column. One that PostgreSQL would refuse or alter is stored by its hash. */
export const asKey = (text: string): string =>
  /[\0\p{Cs}]/u.test(text) || Buffer.byteLength(text) > LONGEST_KEY_BYTES ? hashKey(text) : text;
