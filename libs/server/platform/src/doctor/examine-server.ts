import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { probePort } from '../http/probe-port';
import { readCredentials } from '../https/credentials';
import { installationRoot } from '../installation';
import type { Settings } from '../settings/settings';
import { cannot } from '../system-error';
import { examineDataFolder, examineEmbeddedPostgres, examineLibraryFolder } from './data-folder';
import { attempt, ok, warning, type Finding } from './finding';
import { examinePostgres, examineRedis } from './services';

/** Fewer open files than this, and one school's sockets may use them up. */
const ENOUGH_OPEN_FILES = 4096;

/** What a start with these settings would meet. It changes no data. */
export async function examineServer(settings: Settings): Promise<Finding[]> {
  const { host, port, https, databaseUrl, redisUrl, dataDir, libraryDir, roles } = settings;
  const checks = [
    () => examinePort(host, port),
    () => (https ? examinePort(host, https.port) : []),
    () => (https?.files ? examineCertificate(https.files) : []),
    () => examineDataFolder(dataDir, !databaseUrl),
    () => (roles.has('api') || roles.has('worker') ? examineLibraryFolder(libraryDir) : []),
    () => (databaseUrl ? examinePostgres(databaseUrl) : examineEmbeddedPostgres(dataDir)),
    () => (redisUrl ? examineRedis(redisUrl) : [withoutRedis(settings)]),
    () => (roles.has('api') ? examineWebApp() : []),
    examineOpenFiles,
  ];
  return (await Promise.all(checks.map(attempt))).flat();
}

async function examinePort(host: string, port: number): Promise<Finding[]> {
  await probePort(host, port).catch((error: unknown) => {
    throw cannot(`listen on ${host} port ${port}`, error);
  });
  return [ok(`Port ${port} is free on ${host}.`)];
}

async function examineCertificate(files: { cert: string; key: string }): Promise<Finding[]> {
  await readCredentials(files);
  return [ok(`${files.cert} and ${files.key} are a certificate and its key.`)];
}

const withoutRedis = ({ roles }: Settings): Finding =>
  roles.size === 1
    ? warning('Several processes need Redis to hear each other. Set REDIS_URL.')
    : ok('One process needs no Redis.');

function examineWebApp(): Finding[] {
  if (existsSync(join(installationRoot, 'dist', 'web', 'index.html'))) return [ok('The web app is built.')];
  throw new Error(`The web app is not built. Run "npm run build" in ${installationRoot}.`);
}

function examineOpenFiles(): Finding[] {
  if (!existsSync('/proc/self/limits')) return [];
  const limit = Number(/^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1]);
  if (!(limit < ENOUGH_OPEN_FILES)) return [];
  return [warning(`Only ${limit} files and sockets may be open. Raise the hard limit of "ulimit -n".`)];
}
