import { readFileSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { OutputError } from '../errors';

const LOCK = 'pid';
const DRAFT = 'pack.zim';

/** Holds a pack, and its journal, until it is whole. */
export const workFolderOf = (output: string): string => `${output}.part`;

/** Undefined if no such process runs. After a restart its number may be another's, so Linux adds when it began. */
function identityOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0);
    if (process.platform !== 'linux') return String(pid);
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? undefined : `${pid} ${fields[19]}`;
  } catch {
    return undefined;
  }
}

/** The folder beside an output, held by one process at a time: two would interleave their clusters. */
export class WorkFolder {
  readonly path: string;
  readonly draft: string;

  private constructor(private readonly output: string) {
    this.path = workFolderOf(output);
    this.draft = join(this.path, DRAFT);
  }

  static async lock(output: string): Promise<WorkFolder> {
    const folder = new WorkFolder(output);
    const file = join(folder.path, LOCK);
    await mkdir(folder.path, { recursive: true });
    const holder = await readFile(file, 'utf8').catch(() => undefined);
    const pid = parseInt(holder ?? '');
    const busy = new OutputError(`Another process is already writing ${basename(output)}.`);
    if (pid > 0 && identityOf(pid) === holder) throw busy;
    if (holder !== undefined) await rm(file, { force: true });
    await writeFile(file, identityOf(process.pid) ?? '', { flag: 'wx' }).catch(
      (error: NodeJS.ErrnoException) => {
        throw error.code === 'EEXIST' ? busy : error;
      },
    );
    return folder;
  }

  /** The folder stays only if it holds something to resume. */
  async unlock(): Promise<void> {
    await rm(join(this.path, LOCK), { force: true });
    await rmdir(this.path).catch(() => {});
  }

  async empty(): Promise<void> {
    for (const name of await readdir(this.path)) {
      if (name !== LOCK) await rm(join(this.path, name), { recursive: true, force: true });
    }
  }

  async draftBytes(): Promise<number> {
    const parts = (await readdir(this.path)).filter((name) => name.startsWith(DRAFT));
    const stats = await Promise.all(parts.map((name) => stat(join(this.path, name))));
    return stats.reduce((sum, { size }) => sum + size, 0);
  }

  /** Moves the finished draft, or its parts, into place. */
  async publish(drafts: string[]): Promise<string[]> {
    const { output } = this;
    const files = drafts.length === 1 ? [output] : drafts.map((draft) => output + draft.slice(-2));
    // What is left of an earlier pack of this name would be read as part of this one.
    const isPart = (name: string): boolean =>
      name.slice(0, -2) === basename(output) && /\.zim[a-z]{2}$/.test(name);
    for (const name of (await readdir(dirname(output))).filter(isPart)) await rm(join(dirname(output), name));
    if (files.length > 1) await rm(output, { force: true });
    // The first part comes last, since it is the one that makes a reader see an archive.
    for (let part = drafts.length - 1; part >= 0; part--) await rename(drafts[part]!, files[part]!);
    await this.empty();
    return files;
  }
}
