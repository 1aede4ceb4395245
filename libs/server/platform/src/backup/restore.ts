import { randomBytes } from 'node:crypto';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import copy from 'pg-copy-streams';
import { withConnection } from '../database/connect';
import { isDeadlock } from '../database/database-errors';
import { applyMigrations, knownMigrations, SCHEMA_LOCK } from '../database/migrations';
import { cannot, errorCode } from '../system-error';
import { BackupReader, fromNewerPostil, type Manifest, type Table } from './backup-file';
import {
  advanceSequences,
  castsTo,
  columnList,
  COPY_SETTINGS,
  listSequences,
  listTables,
  quoted,
} from './catalog';
import { type Staged, stageWithRemovals } from './removals';

const STAGE = 'postil_restore';
const LOCK_NOT_AVAILABLE = '55P03';
const LOCK_ATTEMPTS = 200;

async function withReader<T>(
  file: string,
  work: (reader: BackupReader, manifest: Manifest) => Promise<T>,
): Promise<T> {
  try {
    const handle = await open(file);
    try {
      const reader = new BackupReader(handle);
      const manifest = await reader.manifest();
      const known = knownMigrations().map(({ name }) => name);
      if (!manifest.migrations.every((name) => known.includes(name))) throw fromNewerPostil();
      return await work(reader, manifest);
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw cannot(`restore ${file}`, error);
  }
}

/** Reads a backup to its end with no database. Throws unless it is whole and this Postil can restore it. */
export function verifyBackup(file: string): Promise<Manifest> {
  return withReader(file, async (reader, manifest) => {
    await reader.skipRest(manifest);
    return manifest;
  });
}

/**
 * Replaces all data in one transaction. The backup is first loaded and migrated in a schema of its own, so a
 * running server pauses only for the swap, and its tables and prepared statements stay valid.
 * `beforeSwap` carries live facts over into it.
 */
export function restore(
  url: string,
  file: string,
  beforeSwap: (staged: Staged) => Promise<void>,
): Promise<Omit<Staged, 'client'>> {
  return withConnection(url, (client) =>
    withReader(file, async (reader, manifest) => {
      await client.query(`BEGIN; ${COPY_SETTINGS}; SELECT pg_advisory_xact_lock(${SCHEMA_LOCK})`);
      const { rows } = await client.query<{ schema: string }>('SELECT current_schema() AS schema');
      const live = quoted(rows[0]?.schema ?? 'public');

      await client.query(`CREATE SCHEMA ${STAGE}; SET LOCAL search_path = ${STAGE}`);
      await stage(client, reader, manifest, live);
      const staged = new Set((await listTables(client)).map(({ name }) => name));

      await client.query(`SET LOCAL search_path = ${live}`);
      const tables = (await listTables(client)).filter(({ name }) => staged.has(name));
      await lockAll(client, tables);

      // Triggers name their tables without a schema, and must reach the staged ones.
      await client.query(`SET LOCAL search_path = ${STAGE}`);
      const backup = await stageWithRemovals(client, live, manifest);
      await beforeSwap(backup);
      const sequences = await listSequences(client);

      await client.query(`SET LOCAL search_path = ${live}`);
      await swap(client, tables);
      await advanceSequences(client, [...manifest.sequences, ...sequences]);
      await client.query('UPDATE instance SET epoch = $1', [randomBytes(6).toString('hex')]);
      await client.query(`DROP SCHEMA ${STAGE} CASCADE; COMMIT`);
      return backup;
    }),
  );
}

async function stage(
  client: pg.Client,
  reader: BackupReader,
  manifest: Manifest,
  live: string,
): Promise<void> {
  const migrations = knownMigrations();
  await applyMigrations(
    client,
    migrations.filter(({ name }) => manifest.migrations.includes(name)),
  );
  const made = new Set((await listTables(client)).map(({ name }) => name));
  // A table that no migration makes takes its shape from the live one.
  for (const { name } of manifest.tables.filter(({ name }) => !made.has(name))) {
    await client.query(
      `CREATE TABLE ${STAGE}.${quoted(name)} (LIKE ${live}.${quoted(name)} INCLUDING DEFAULTS)`,
    );
  }
  await client.query(`TRUNCATE ${manifest.tables.map(({ name }) => `${STAGE}.${quoted(name)}`).join(', ')}`);
  for (const table of manifest.tables) {
    const target = `${STAGE}.${quoted(table.name)}`;
    const sink = client.query(copy.from(`COPY ${target} (${columnList(table)}) FROM STDIN`));
    await pipeline(reader.rows(), sink);
  }
  await reader.finish();
  await advanceSequences(client, manifest.sequences);
  await applyMigrations(client, migrations);
}

const nameList = (tables: Table[]): string => tables.map(({ name }) => quoted(name)).join(', ');

/** Requests lock tables in other orders. Giving way before PostgreSQL looks for a deadlock makes us the one to retry. */
async function lockAll(client: pg.Client, tables: Table[]): Promise<void> {
  await client.query(`SET LOCAL lock_timeout = '300ms'; SAVEPOINT unlocked`);
  for (let attempt = 1; ; attempt++) {
    try {
      await client.query(`LOCK ${nameList(tables)}; SET LOCAL lock_timeout = 0`);
      return;
    } catch (error) {
      if (attempt === LOCK_ATTEMPTS || !(isDeadlock(error) || errorCode(error) === LOCK_NOT_AVAILABLE))
        throw error;
      await client.query('ROLLBACK TO unlocked');
    }
  }
}

async function swap(client: pg.Client, tables: Table[]): Promise<void> {
  await client.query(`TRUNCATE ${nameList(tables)} CASCADE`);
  for (const table of tables) {
    const name = quoted(table.name);
    await client.query(
      `INSERT INTO ${name} (${columnList(table)}) OVERRIDING SYSTEM VALUE
       SELECT ${await castsTo(client, table)} FROM ${STAGE}.${name}`,
    );
  }
}
