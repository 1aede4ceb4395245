import { existsSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';

/** `MSDOS_SUPER_MAGIC`, by which Linux names FAT. */
const FAT = 0x4d44;

/** The disk that `path` is on, or would be once it is made. */
export async function diskOf(path: string): Promise<{ freeBytes: number; isFat: boolean }> {
  const whole = resolve(path);
  if (!existsSync(whole) && dirname(whole) !== whole) return diskOf(dirname(whole));
  const { bavail, bsize, type } = await statfs(whole);
  return { freeBytes: bavail * bsize, isFat: type === FAT };
}
