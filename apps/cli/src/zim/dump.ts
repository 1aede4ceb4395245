import { mkdir, readdir, stat, writeFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { isPage } from '@postil/documents/core';
import { type Archive, byStoredOrder, type Item, ZimError } from '@postil/zim';
import { entryBatches } from './batches';
import { safeNames, withSuffix } from './file-names';
import { print, printable } from '../output';

type Content = string | AsyncIterable<Uint8Array>;

/** Goes on past damaged entries, to save what can be saved, and then fails. */
export async function dumpArchive(archive: Archive, folder: string): Promise<void> {
  await prepareFolder(folder);
  // Folders are made first, so that where a file and a folder want one name, links to the many files inside hold.
  for await (const { path } of archive.entries()) {
    const parents = safeNames(path).slice(0, -1);
    if (parents.length > 0) await mkdir(join(folder, ...parents), { recursive: true });
  }

  const renamed = new Map<string, string>();
  const save = async (path: string, content: Content): Promise<void> => {
    const file = await writeNewFile(folder, safeNames(path), content);
    if (file === path) return;
    renamed.set(path, file);
    await print(`${printable(path)}\t${file}\n`);
  };
  const copy = async (path: string, item: Item): Promise<void> => {
    // Meets any damage before the file is made.
    await archive.sizeOf(item);
    await save(path, archive.stream(item));
  };
  const damage = { count: 0, first: '' };
  const noteDamage = (error: unknown): void => {
    if (!(error instanceof ZimError) || error.kind !== 'damaged') throw error;
    damage.count++;
    damage.first ||= error.message;
  };

  for await (const batch of entryBatches(archive)) {
    const items = batch.filter((entry) => entry.kind === 'item').sort(byStoredOrder);
    for (const item of items) await copy(item.path, item).catch(noteDamage);
  }
  for await (const entry of archive.entries()) {
    if (entry.kind === 'item') continue;
    try {
      const target = await archive.resolve(entry);
      const from = posix.join('/', ...safeNames(entry.path).slice(0, -1));
      const to = posix.relative(from, `/${renamed.get(target.path) ?? target.path}`);
      await (isPage(target) ? save(entry.path, redirectPage(to)) : copy(entry.path, target));
    } catch (error) {
      noteDamage(error);
    }
  }
  if (damage.count > 0) throw new Error(`${damage.first} (entries left out: ${damage.count})`);
}

/** An empty folder holds no link that could lead a write out of it, and no file to overwrite. */
async function prepareFolder(folder: string): Promise<void> {
  const existing = await stat(folder).catch(() => undefined);
  if (existing && !existing.isDirectory()) throw new Error(`${folder} is a file, not a folder`);
  await mkdir(folder, { recursive: true });
  if ((await readdir(folder)).length > 0)
    throw new Error(`${folder} is not empty; name a new or empty folder`);
}

/** The file system decides which names clash, since some ignore case. Returns the path that was free. */
async function writeNewFile(folder: string, names: string[], content: Content): Promise<string> {
  const name = names.at(-1)!;
  for (let attempt = 1; ; attempt++) {
    const file = [...names.slice(0, -1), attempt === 1 ? name : withSuffix(name, attempt)].join('/');
    try {
      await writeFile(join(folder, file), content, { flag: 'wx' });
      return file;
    } catch (error) {
      if (!['EEXIST', 'EISDIR'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
  }
}

/** `to` is a relative address, whose `..` must stay a step up. */
const redirectPage = (to: string): string =>
  `<!DOCTYPE html><meta charset="utf-8"><meta http-equiv="refresh" content="0;url=./${to.split('/').map(encodeURIComponent).join('/')}">\n`;
