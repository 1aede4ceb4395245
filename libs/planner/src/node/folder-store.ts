import { writeFileSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Extent } from '@postil/zim';
import type { RangeStore } from '../fetch/fetcher';

/** A plan that no download follows leaves its sample behind, for this long and for this many archives. */
const KEPT_MS = 7 * 24 * 3600 * 1000;
const KEPT_ARCHIVES = 4;

/** One file for each range. Each ends in its CRC, since after a power cut a file may hold anything. */
export class FolderStore implements RangeStore {
  constructor(private readonly folder: string) {}

  async list(): Promise<Extent[]> {
    try {
      await mkdir(this.folder, { recursive: true });
      await utimes(this.folder, new Date(), new Date());
      await sweep(dirname(this.folder));
      return (await readdir(this.folder)).flatMap((name) => {
        const [, offset, length] = /^(\d+)-(\d+)$/.exec(name) ?? [];
        return offset ? [{ offset: Number(offset), length: Number(length) }] : [];
      });
    } catch {
      // With nowhere to keep ranges, packing only fetches more.
      return [];
    }
  }

  async get(extent: Extent): Promise<Uint8Array | undefined> {
    const stored = await readFile(this.fileOf(extent)).catch(() => undefined);
    if (stored?.length !== extent.length + 4) return undefined;
    const bytes = stored.subarray(0, extent.length);
    return crc32(bytes) === stored.readUInt32LE(extent.length) ? bytes : undefined;
  }

  async put(offset: number, bytes: Uint8Array): Promise<boolean> {
    const extent = { offset, length: bytes.length };
    const check = Buffer.alloc(4);
    check.writeUInt32LE(crc32(bytes));
    try {
      // In one go: between the steps of a slower write, a busy process may be killed with the range lost.
      const write = async (): Promise<void> =>
        writeFileSync(this.fileOf(extent), Buffer.concat([bytes, check]));
      // Another pack of the same archive may have finished, and cleared the folder.
      await write().catch(() => mkdir(this.folder, { recursive: true }).then(write));
      return true;
    } catch {
      await this.remove(extent).catch(() => {});
      return false;
    }
  }

  remove(extent: Extent): Promise<void> {
    return rm(this.fileOf(extent), { force: true });
  }

  clear(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }

  private fileOf({ offset, length }: Extent): string {
    return join(this.folder, `${offset}-${length}`);
  }
}

async function sweep(parent: string): Promise<void> {
  const names = (await readdir(parent)).filter((name) => /^ranges-[0-9a-f]{32}$/.test(name));
  const folders = await Promise.all(
    names.map(async (name) => ({
      path: join(parent, name),
      usedMs: (await stat(join(parent, name))).mtimeMs,
    })),
  );
  for (const [rank, { path, usedMs }] of folders.sort((a, b) => b.usedMs - a.usedMs).entries()) {
    if (rank >= KEPT_ARCHIVES || Date.now() - usedMs > KEPT_MS)
      await rm(path, { recursive: true, force: true });
  }
}
