import { existsSync } from 'node:fs';
import { readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isUrl } from '@postil/zim/node';

// A file NAME.zim.url in the library folder holds the address of an archive that is read in place. Only those at
// the top of that folder count, so that a USB stick cannot make the server contact anyone.

const SUFFIX = '.zim.url';

const fileOf = (folder: string, name: string): string =>
  join(folder, name.replace(/[\p{Cc}/\\:*?"<>|%]/gu, encodeURIComponent).slice(0, 100) + SUFFIX);

export async function readRemoteLinks(folder: string): Promise<string[]> {
  const names = (await readdir(folder).catch(() => [])).filter((name) => name.endsWith(SUFFIX));
  const texts = await Promise.all(
    names.sort().map((name) => readFile(join(folder, name), 'utf8').catch(() => '')),
  );
  // Windows writes a shortcut as `URL=address`, among other lines.
  return texts.map((text) => /^\s*(?:URL=)?(http\S+)/im.exec(text)?.[1] ?? '').filter(isUrl);
}

export async function writeRemoteLink(folder: string, name: string, url: string): Promise<void> {
  const file = fileOf(folder, name);
  await writeFile(`${file}.new`, `${url}\n`, { flush: true });
  await rename(`${file}.new`, file);
}

/** False if there was none. It works by name, so that a link whose server has gone can be removed too. */
export async function removeRemoteLink(folder: string, name: string): Promise<boolean> {
  const file = fileOf(folder, name);
  if (!existsSync(file)) return false;
  await rm(file, { force: true });
  return true;
}
