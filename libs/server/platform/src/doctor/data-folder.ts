import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { formatSize } from '@postil/planner';
import { nearestExisting } from '@postil/system';
import { findBinaries } from '../embedded/binaries';
import { clusterFolder, requireSameMajor } from '../embedded/cluster';
import { databaseUser } from '../embedded/database-user';
import { diskFull, freeBytes, requireRoom, WORKING_BYTES } from '../embedded/disk-room';
import { FolderInUse, lockFolder } from '../embedded/folder-lock';
import { cannot } from '../system-error';
import { ok, warning, type Finding } from './finding';

const COMFORTABLE_BYTES = 1e9;

/** The folder need not exist, if it can be made. */
function requireWritable(folder: string): void {
  const existing = nearestExisting(folder);
  if (!statSync(existing).isDirectory()) throw new Error('a file is in the way');
  accessSync(existing, constants.W_OK | constants.X_OK);
}

function describeRoom(name: string, folder: string): Finding {
  const free = freeBytes(folder);
  return free < COMFORTABLE_BYTES
    ? warning(`The ${name} ${folder} has only ${formatSize(free)} free.`)
    : ok(`The ${name} ${folder} can be written, and has ${formatSize(free)} free.`);
}

export async function examineDataFolder(dataDir: string, holdsDatabase: boolean): Promise<Finding[]> {
  try {
    requireWritable(dataDir);
    if (holdsDatabase) {
      requireRoom(dataDir);
      if (freeBytes(dataDir) < WORKING_BYTES) throw diskFull(dataDir);
      if (existsSync(join(dataDir, 'lock'))) (await lockFolder(dataDir))();
    }
  } catch (error) {
    throw error instanceof FolderInUse ? error : cannot(`use the data folder ${dataDir}`, error);
  }
  return [describeRoom('data folder', dataDir)];
}

/** A read-only library is still served, so it is no problem. */
export function examineLibraryFolder(libraryDir: string): Finding[] {
  try {
    requireWritable(libraryDir);
  } catch (error) {
    return [warning(cannot(`download into the library folder ${libraryDir}`, error).message)];
  }
  return [describeRoom('library folder', libraryDir)];
}

export function examineEmbeddedPostgres(dataDir: string): Finding[] {
  const cluster = clusterFolder(dataDir);
  const exists = existsSync(cluster);
  // Asked about a folder that is not there, it names the user of a first start.
  const { version, folder } = findBinaries(dataDir, databaseUser(exists ? cluster : ''));
  try {
    if (exists) requireSameMajor(dataDir, version);
  } catch (error) {
    throw cannot(`use the data folder ${dataDir}`, error);
  }
  return [
    ok(`The embedded PostgreSQL ${version.split('.', 2).join('.')} runs on this machine, from ${folder}.`),
  ];
}
