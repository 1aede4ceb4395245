import pg from 'pg';
import { LEDGER } from '../database/migrations';
import type { Manifest, Table } from './backup-file';

// What the current schema holds, asked of PostgreSQL itself, so that no feature's table can be forgotten.

export const quoted = pg.escapeIdentifier;
export const columnList = (table: Table): string => table.columns.map(quoted).join(', ');

/** Makes COPY text mean the same on every server, and lets a long copy run. */
export const COPY_SETTINGS = `SET LOCAL datestyle = ISO; SET LOCAL intervalstyle = postgres;
  SET LOCAL extra_float_digits = 3; SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0`;

/** Each table comes after those that it refers to. */
export async function listTables(client: pg.Client): Promise<Table[]> {
  const { rows } = await client.query<Table & { parents: string[] }>(
    `SELECT relname::text AS name,
       ARRAY(SELECT attname::text FROM pg_attribute
             WHERE attrelid = t.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns,
       ARRAY(SELECT p.relname::text FROM pg_constraint JOIN pg_class p ON p.oid = confrelid WHERE conrelid = t.oid) AS parents
     FROM pg_class t
     WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
       AND relkind = 'r' AND relname <> $1
       AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = t.oid AND classid = 'pg_class'::regclass AND deptype = 'e')
     ORDER BY 1`,
    [LEDGER],
  );
  const unvisited = new Map(rows.map((row) => [row.name, row]));
  const visit = (name: string): Table[] => {
    const table = unvisited.get(name);
    unvisited.delete(name);
    return table ? [...table.parents.flatMap(visit), { name, columns: table.columns }] : [];
  };
  return rows.flatMap(({ name }) => visit(name));
}

export async function listSequences(client: pg.Client): Promise<Manifest['sequences']> {
  const { rows } = await client.query<{ name: string; value: string }>(
    `SELECT sequencename::text AS name, last_value::text AS value FROM pg_sequences
     WHERE schemaname = current_schema() AND last_value IS NOT NULL`,
  );
  return rows;
}

/** Only ever forwards: a sequence ignores a rollback, and must still suit the old rows if there is one. */
export async function advanceSequences(client: pg.Client, sequences: Manifest['sequences']): Promise<void> {
  for (const { name, value } of sequences) {
    await client.query('SELECT setval(s, greatest($2, nextval(s))) FROM to_regclass($1) s', [
      quoted(name),
      value,
    ]);
  }
}

/** A select list that suits this table. The same enum in another schema is another type, so those go through text. */
export async function castsTo(client: pg.Client, table: Table): Promise<string> {
  const { rows } = await client.query<{ name: string; type: string }>(
    `SELECT attname::text AS name, format_type(atttypid, NULL) AS type FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
     WHERE attrelid = to_regclass($1) AND typnamespace <> 'pg_catalog'::regnamespace`,
    [quoted(table.name)],
  );
  const types = new Map(rows.map(({ name, type }) => [name, type]));
  return table.columns
    .map((name) => quoted(name) + (types.has(name) ? `::text::${types.get(name)}` : ''))
    .join(', ');
}
