import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, stat, writeFile, rm } from 'node:fs/promises';
import { isAbsolute, join, resolve } from 'node:path';
import { Injectable } from '@nestjs/common';
import type { Backup } from '@postil/api-schema';
import { cannot, DomainError, Settings } from '@postil/server/platform';
import type { BackupState } from './schedule';

/** Made inside a chosen folder. Its absence shows that a stick is out, though its mount point is still there. */
const SUBFOLDER = 'postil-backups';
const NAME = /^postil-([\da-f]{6})-(\d+)-[\d-]+\.backup$/;
/** Where Linux shows a USB stick, and where an admin mounts a disk. */
const OTHER_DISK = /^\S+ (\/(?:run\/media|media|mnt)(?:\/\S+)?) \S+ rw\b/gm;

export interface BackupFile extends Backup {
  tag: string;
  /** Files are ordered by this, since a school's clock may jump by years. */
  number: number;
}

export const nameFor = (tag: string, number: number, at: Date): string =>
  `postil-${tag}-${String(number).padStart(4, '0')}-${at.toISOString().slice(0, 10)}.backup`;

async function filesIn(folder: string): Promise<BackupFile[]> {
  const files: BackupFile[] = [];
  for (const name of await readdir(folder).catch(() => [])) {
    const [, tag, number] = NAME.exec(name) ?? [];
    const found = tag && (await stat(join(folder, name)).catch(() => undefined));
    if (found)
      files.push({
        name,
        folder,
        tag,
        number: Number(number),
        sizeBytes: found.size,
        madeAt: found.mtime.toISOString(),
      });
  }
  return files;
}

/** Where backups go, and what is there. */
@Injectable()
export class BackupFolders {
  readonly standard: string;

  constructor(settings: Settings) {
    this.standard = resolve(settings.dataDir, 'backups');
  }

  chosen({ folder }: Pick<BackupState, 'folder'>): string {
    return folder === null ? this.standard : join(folder, SUBFOLDER);
  }

  /** In the chosen folder and the standard one. This installation's come first, the newest first. */
  async files(state: BackupState): Promise<BackupFile[]> {
    const all = await Promise.all([...new Set([this.chosen(state), this.standard])].map(filesIn));
    return all
      .flat()
      .sort((a, b) => Number(b.tag === state.tag) - Number(a.tag === state.tag) || b.number - a.number);
  }

  /** Refuses a folder that backups cannot be written to. */
  async prepare(given: string): Promise<string> {
    if (!isAbsolute(given) || given.includes('\0'))
      throw new DomainError('invalid', `Give the full path of "${given}" on the server, such as /media.`);
    const folder = resolve(given);
    if (!existsSync(folder)) throw new DomainError('invalid', `The server has no folder ${folder}.`);
    const trial = join(this.chosen({ folder }), '.trial');
    try {
      await mkdir(this.chosen({ folder }), { recursive: true, mode: 0o700 });
      await writeFile(trial, 'Postil');
      await rm(trial);
    } catch (error) {
      throw new DomainError('invalid', cannot(`write to ${folder}`, error).message);
    }
    return folder;
  }

  async otherDisks(): Promise<string[]> {
    const mounts = await readFile('/proc/mounts', 'utf8').catch(() => '');
    return [...mounts.matchAll(OTHER_DISK)].map(([, path]) =>
      path!.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8))),
    );
  }
}
