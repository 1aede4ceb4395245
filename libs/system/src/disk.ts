import { existsSync, type StatsFs, statfsSync, statSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';

/** `MSDOS_SUPER_MAGIC`, by which Linux names FAT. */
const FAT = 0x4d44;

export interface Disk {
  totalBytes: number;
  freeBytes: number;
  isFat: boolean;
}

export const nearestExisting = (path: string): string =>
  existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));

const describe = ({ blocks, bavail, bsize, type }: StatsFs): Disk => ({
  totalBytes: blocks * bsize,
  freeBytes: bavail * bsize,
  isFat: type === FAT,
});

/** The disk that `path` is on, or would be once it is made. */
export const diskOf = async (path: string): Promise<Disk> =>
  describe(await statfs(nearestExisting(resolve(path))));

export function isSameDisk(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => statSync(nearestExisting(resolve(path))).dev);
  return first === second;
}

export const diskOfSync = (path: string): Disk => describe(statfsSync(nearestExisting(resolve(path))));
