import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import copy from 'pg-copy-streams';
import { withConnection } from '../database/connect';
import { appliedMigrations, SCHEMA_LOCK } from '../database/migrations';
import { cannot } from '../system-error';
import { encodeBackup, type Manifest } from './backup-file';
import { columnList, COPY_SETTINGS, listSequences, listTables, quoted } from './catalog';

/** Writes one consistent snapshot of every table while the server goes on. The file appears only when whole. */
export function backUp(url: string, file: string): Promise<void> {
  return withConnection(url, async (client) => {
    // Before the snapshot begins, so that it never sees half of a migration or a restore.
    await client.query(`SELECT pg_advisory_lock_shared(${SCHEMA_LOCK})`);
    await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${COPY_SETTINGS}`);
    const manifest: Manifest = {
      createdAt: new Date().toISOString(),
      migrations: await appliedMigrations(client),
      tables: await listTables(client),
      sequences: await listSequences(client),
    };
    const bytes = encodeBackup(manifest, (table) =>
      client.query(copy.to(`COPY ${quoted(table.name)} (${columnList(table)}) TO STDOUT`)),
    );
    const partial = `${file}.${process.pid}.partial`;
    try {
      await pipeline(bytes, createGzip(), createWriteStream(partial, { mode: 0o600, flush: true }));
      await rename(partial, file);
    } catch (error) {
      await rm(partial, { force: true }).catch(() => {});
      throw cannot(`write ${file}`, error);
    }
  });
}
