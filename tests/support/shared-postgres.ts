import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withConnection } from '../../libs/server/platform/src/database/connect';
import { migrateDatabase } from '../../libs/server/platform/src/database/migrations';
import { Cluster, clusterUrl } from '../../libs/server/platform/src/embedded/cluster';
import { probePort } from '../../libs/server/platform/src/http/probe-port';
import { copyBlankCluster } from './blank-cluster';
import { query } from './sql';
import { keepInWorker } from './worker';

const OPTIONS = [
  'listen_addresses=127.0.0.1',
  'unix_socket_directories=',
  'max_connections=200',
  'jit=off',
  // Nothing kills this one, and its data is thrown away.
  'fsync=off',
  'full_page_writes=off',
  'scram_iterations=1',
];

const START_MS = 60_000;

/** Runs when its input closes, which it does however this process ends. */
const CLEAN_UP = `read _; kill -QUIT $0; while [ -e "$1/postgres/data/postmaster.pid" ] && kill -0 $0; do sleep 0.05; done; rm -rf "$1"`;

const inDatabase = (url: string, name: string) => url.replace('/postgres?', `/${name}?`);

async function startShared() {
  const folder = mkdtempSync(join(tmpdir(), 'postil-service-'));
  await copyBlankCluster(folder);
  const cluster = new Cluster(folder);
  await cluster.prepare();
  const port = await probePort('127.0.0.1', 0);
  const options = [`port=${port}`, ...OPTIONS].flatMap((option) => ['-c', option]);
  const postgres = cluster.spawn('postgres', options, 'ignore');
  const cleaner = spawn('/bin/sh', ['-c', CLEAN_UP, String(postgres.pid), folder], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  const stop = () => (cleaner.stdin.end(), once(cleaner, 'exit'));

  const url = clusterUrl(folder, port);
  try {
    // Set again, to be hashed in one round: each server opens dozens of connections.
    const setPassword = `ALTER ROLE postil PASSWORD '${new URL(url).password}'`;
    await withConnection(url, (client) => client.query(setPassword), START_MS);
    await query(url, 'CREATE DATABASE migrated');
    await withConnection(inDatabase(url, 'migrated'), migrateDatabase);
  } catch (error) {
    await stop();
    throw error;
  }
  return { url, stop };
}

export type TestDatabase = Awaited<ReturnType<typeof createDatabase>>;

/** A migrated database of the caller's own, in the worker's PostgreSQL. */
export async function createDatabase() {
  const { url } = await keepInWorker!('postgres', startShared);
  const id = randomBytes(6).toString('hex');
  const name = `test_${id}`;
  await query(url, `CREATE DATABASE ${name} TEMPLATE migrated`);
  const own = inDatabase(url, name);
  // No two installations have the same epoch, and the template drew only one.
  await query(own, 'UPDATE instance SET epoch = $1', [id]);
  return { url: own, drop: () => query(url, `DROP DATABASE ${name} WITH (FORCE)`) };
}
