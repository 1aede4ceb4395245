import { Redis } from 'ioredis';
import type pg from 'pg';
import { withConnection } from '../database/connect';
import {
  appliedMigrations,
  checkServer,
  knownMigrations,
  LEDGER,
  refuseNewerSchema,
} from '../database/migrations';
import { cannot } from '../system-error';
import { ok, warning, type Finding } from './finding';

const PATIENCE_MS = 5000;

interface PostgresFacts {
  version: string;
  /** Settings that are off, and without which a commit may not be on the disk. */
  unsafe: string[];
  isStandby: boolean;
  mayCreate: boolean;
  isMigrated: boolean;
}

const FACTS = `SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
  ARRAY(SELECT name FROM pg_settings WHERE name IN ('fsync', 'synchronous_commit') AND setting = 'off') AS unsafe,
  pg_is_in_recovery() AS "isStandby",
  has_database_privilege(current_database(), 'CREATE') AS "mayCreate",
  to_regclass('${LEDGER}') IS NOT NULL AS "isMigrated"`;

export function examinePostgres(url: string): Promise<Finding[]> {
  const examine = (client: pg.Client): Promise<Finding[]> =>
    describePostgres(client).catch((error: unknown) => {
      throw cannot(`use PostgreSQL at ${client.host}:${client.port}`, error);
    });
  return withConnection(url, examine, 0);
}

async function describePostgres(client: pg.Client): Promise<Finding[]> {
  await checkServer(client);
  const facts = (await client.query<PostgresFacts>(FACTS)).rows[0]!;
  if (facts.isStandby) throw new Error('it is a read-only standby');
  if (!facts.mayCreate) throw new Error(`the user ${client.user} may not create schemas`);
  if (facts.isMigrated) refuseNewerSchema(await appliedMigrations(client), knownMigrations());
  return [
    ok(`PostgreSQL ${facts.version} answers at ${client.host}:${client.port}.`),
    ...facts.unsafe.map((name) =>
      warning(`PostgreSQL has ${name} off, so a crash can lose confirmed notes. Turn it on.`),
    ),
  ];
}

export async function examineRedis(url: string): Promise<Finding[]> {
  const redis = new Redis(url, {
    lazyConnect: true,
    retryStrategy: null,
    connectTimeout: PATIENCE_MS,
    socketTimeout: PATIENCE_MS,
  });
  const place = `${redis.options.host}:${redis.options.port}`;
  // `connect` says only that the connection closed; the event says why.
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await redis.connect();
    const info = await redis.info();
    const field = (name: string): string | undefined => new RegExp(`^${name}:(\\S+)`, 'm').exec(info)?.[1];
    const evicts = (field('maxmemory_policy') ?? 'noeviction') !== 'noeviction';
    return [
      ok(`Redis ${field('redis_version')} answers at ${place}.`),
      ...(evicts ? [warning('Redis may evict queued jobs. Set its maxmemory-policy to noeviction.')] : []),
    ];
  } catch (error) {
    throw cannot(`connect to Redis at ${place}`, cause ?? error);
  } finally {
    redis.disconnect();
  }
}
