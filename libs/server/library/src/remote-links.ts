import { existsSync } from 'node:fs';
import { readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { unescape } from 'node:querystring';
import { replaceFile } from '@postil/system';
import { isUrl } from '@postil/zim/node';

// A file NAME.zim.url in the library folder holds the address of an archive that is read in place. Only those at
// the top of that folder count, so that a USB stick cannot make the server contact anyone.

const SUFFIX = '.zim.url';

const fileOf = (folder: string, name: string): string =>
  join(folder, name.replace(/[\p{Cc}/\\:*?"<>|%]/gu, encodeURIComponent).slice(0, 100) + SUFFIX);

export async function listRemoteLinks(folder: string): Promise<{ name: string; url: string }[]> {
  const files = (await readdir(folder).catch(() => [])).filter((file) => file.endsWith(SUFFIX));
  const links = await Promise.all(
    files.sort().map(async (file) => {
      const text = await readFile(join(folder, file), 'utf8').catch(() => '');
      // Windows writes a shortcut as `URL=address`, among other lines.
      return {
        name: unescape(file.slice(0, -SUFFIX.length)),
        url: /^\s*(?:URL=)?(http\S+)/im.exec(text)?.[1] ?? '',
      };
    }),
  );
  return links.filter(({ url }) => isUrl(url));
}

export const readRemoteLinks = async (folder: string): Promise<string[]> =>
  (await listRemoteLinks(folder)).map(({ url }) => url);

export const writeRemoteLink = (folder: string, name: string, url: string): Promise<void> =>
  replaceFile(fileOf(folder, name), `${url}\n`);

/** False if there was none. It works by name, so that a link whose server has gone can be removed too. */
export async function removeRemoteLink(folder: string, name: string): Promise<boolean> {
  const file = fileOf(folder, name);
  if (!existsSync(file)) return false;
  await rm(file, { force: true });
  return true;
}
