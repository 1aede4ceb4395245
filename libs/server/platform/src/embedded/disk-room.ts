import { existsSync } from 'node:fs';
import { diskOfSync } from '@postil/system';
import { clusterFolder } from './cluster';

/** PostgreSQL writes its log in files of 16 MB, and stops when it cannot make the next. */
export const WORKING_BYTES = 40e6;
/** An empty database, with room to work. */
const FIRST_START_BYTES = 100e6;

export const freeBytes = (path: string): number => diskOfSync(path).freeBytes;

export function diskFull(dataDir: string, neededBytes: number = WORKING_BYTES): Error {
  const free = Math.floor(freeBytes(dataDir) / 1e6);
  return new Error(`the disk is full (${free} MB is free, and the database needs ${neededBytes / 1e6} MB)`);
}

/** Only a first start is refused. Notes that exist can often still be read, and backed up, on a full disk. */
export function requireRoom(dataDir: string): void {
  if (!existsSync(clusterFolder(dataDir)) && freeBytes(dataDir) < FIRST_START_BYTES) {
    throw diskFull(dataDir, FIRST_START_BYTES);
  }
}
