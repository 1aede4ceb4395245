import { withDeadline } from '../deadline';
import { EmbeddedPostgres } from '../embedded/embedded-postgres';
import { FolderInUse } from '../embedded/folder-lock';
import type { Log } from '../observability/log';
import type { Settings } from '../settings/settings';
import { withConnection } from './connect';
import { Database } from './database';
import { migrateDatabase } from './migrations';

export interface OpenDatabase {
  database: Database;
  close(): Promise<void>;
}

interface Postgres {
  url: string;
  stop?(): Promise<void>;
}

async function findPostgres(settings: Settings, log: Log, share: boolean): Promise<Postgres> {
  if (settings.databaseUrl) return { url: settings.databaseUrl };
  try {
    return await EmbeddedPostgres.start(settings.dataDir, log);
  } catch (error) {
    if (share && error instanceof FolderInUse) return { url: EmbeddedPostgres.runningUrl(settings.dataDir) };
    throw error;
  }
}

/** With `share`, an embedded one that a running server holds is joined, not refused. */
export async function openDatabase(
  settings: Settings,
  log: Log,
  { share = false, migrate = true } = {},
): Promise<OpenDatabase> {
  const postgres = await findPostgres(settings, log, share);
  try {
    if (migrate) await withConnection(postgres.url, migrateDatabase);
  } catch (error) {
    await postgres.stop?.();
    throw error;
  }
  const database = new Database(postgres.url);
  return {
    database,
    async close() {
      // A query that hangs on a dead link would otherwise hold up the exit.
      await withDeadline(database.close(), 3000).catch(() => {});
      await postgres.stop?.();
    },
  };
}
