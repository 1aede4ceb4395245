import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Cluster, clusterFolder } from '../../libs/server/platform/src/embedded/cluster';
import { projectRoot } from './shared-data';

const blank = join(projectRoot, 'tmp/blank-cluster');

async function makeBlank() {
  mkdirSync(join(projectRoot, 'tmp'), { recursive: true });
  const staging = mkdtempSync(`${blank}.`);
  await new Cluster(staging).prepare();
  try {
    renameSync(staging, blank);
  } catch (error) {
    // Another test file may have finished first.
    if (!existsSync(blank)) throw error;
    rmSync(staging, { recursive: true });
  }
}

/** Spares a test the second that `initdb` takes. A server with a data folder of the test's choosing still runs it. */
export async function copyBlankCluster(dataDir: string) {
  if (existsSync(clusterFolder(dataDir))) return;
  if (!existsSync(blank)) await makeBlank();
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  cpSync(clusterFolder(blank), clusterFolder(dataDir), { recursive: true });
}
