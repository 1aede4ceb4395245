import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import { installationRoot } from '../installation';
import { cannot } from '../system-error';

export interface Migration {
  name: string;
  sql: string;
}

/** Prisma's own ledger and lock number, so that `prisma migrate` and Postil agree on what is applied. */
export const LEDGER = '_prisma_migrations';
export const SCHEMA_LOCK = 72707369;

const OLDEST_POSTGRES = 15;

export function knownMigrations(): Migration[] {
  const folder = join(installationRoot, 'prisma', 'migrations');
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort()
    .map((name) => ({ name, sql: readFileSync(join(folder, name, 'migration.sql'), 'utf8') }));
}

export async function appliedMigrations(client: pg.ClientBase): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT migration_name AS name FROM ${LEDGER} WHERE finished_at IS NOT NULL ORDER BY 1`,
  );
  return rows.map(({ name }) => name);
}

export function refuseNewerSchema(applied: string[], migrations: Migration[]): void {
  const unknown = applied.find((name) => !migrations.some((migration) => migration.name === name));
  if (unknown) throw new Error(`a newer Postil has changed it (${unknown}), so upgrade this one`);
}

/** Brings the current schema up to `migrations`, within the caller's transaction. */
export async function applyMigrations(client: pg.ClientBase, migrations: Migration[]): Promise<void> {
  await client.query(`CREATE TABLE IF NOT EXISTS ${LEDGER} (
    id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
    migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`);
  const applied = await appliedMigrations(client);
  refuseNewerSchema(applied, migrations);

  for (const { name, sql } of migrations.filter(({ name }) => !applied.includes(name))) {
    await client.query(sql);
    await client.query(
      `INSERT INTO ${LEDGER} (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), createHash('sha256').update(sql).digest('hex'), name],
    );
  }
}

/** All or nothing, and one process at a time: the others wait at the lock and then find nothing to do. */
export async function migrateDatabase(client: pg.Client): Promise<void> {
  try {
    await checkServer(client);
    await client.query(`BEGIN; SELECT pg_advisory_xact_lock(${SCHEMA_LOCK})`);
    await applyMigrations(client, knownMigrations());
    await client.query('COMMIT');
  } catch (error) {
    throw cannot('prepare the database', error);
  }
}

/** Throws unless Postil can work on this PostgreSQL. */
export async function checkServer(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ major: number; encoding: string }>(
    `SELECT current_setting('server_version_num')::int / 10000 AS major, current_setting('server_encoding') AS encoding`,
  );
  for (const { major, encoding } of rows) {
    if (major < OLDEST_POSTGRES)
      throw new Error(`it needs PostgreSQL ${OLDEST_POSTGRES} or later, not ${major}`);
    if (encoding !== 'UTF8') throw new Error(`its encoding must be UTF8, not ${encoding}`);
  }
}
