import { createWriteStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import copy from 'pg-copy-streams';
import { withConnection } from '../database/connect';
import { appliedMigrations, SCHEMA_LOCK } from '../database/migrations';
import { cannot } from '../system-error';
import { BackupReader, encodeBackup, type Manifest } from './backup-file';
import { writeWhole } from './write-whole';
import { columnList, COPY_SETTINGS, listSequences, listTables, quoted } from './catalog';

async function readBack(path: string): Promise<void> {
  const file = await open(path);
  try {
    const reader = new BackupReader(file);
    await reader.skipRest(await reader.manifest());
  } finally {
    await file.close();
  }
}

/** Writes one consistent snapshot of every table while the server goes on. The file appears only once it has been read back whole. */
export function backUp(url: string, file: string, signal?: AbortSignal): Promise<void> {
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
    await writeWhole(file, async (partial) => {
      await pipeline(bytes, createGzip(), createWriteStream(partial, { mode: 0o600, flush: true }), {
        signal,
      });
      await readBack(partial);
    }).catch((error: unknown) => {
      throw cannot(`write ${file}`, error);
    });
  });
}
