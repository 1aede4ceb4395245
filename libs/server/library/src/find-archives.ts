import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { isUrl } from '@postil/zim/node';

export interface Found {
  location: string;
  /** Changes whenever the file does. */
  signature: string;
}

/** Deep enough for `stick/kiwix/wikipedia/file.zim`, and it ends a loop of links. */
const MAX_DEPTH = 3;

async function signatureOf(files: string[]): Promise<string> {
  const stats = await Promise.all(files.map((file) => stat(file).catch(() => undefined)));
  return stats.map((each) => `${each?.size}@${each?.mtimeMs}`).join();
}

const partsOf = (stem: string, files: string[]): string[] =>
  files.filter((file) => file.startsWith(stem) && /^[a-z]{2}$/.test(file.slice(stem.length)));

async function listFolder(folder: string): Promise<string[]> {
  // macOS leaves a `._name.zim` beside each file on a FAT stick.
  const names = (await readdir(folder)).filter((name) => !name.startsWith('.'));
  return names.sort().map((name) => join(folder, name));
}

async function findInFolder(folder: string, depth: number): Promise<Found[]> {
  const files = await listFolder(folder);
  const found: Found[] = [];
  for (const location of files) {
    if (/\.zim$/i.test(location)) found.push({ location, signature: await signatureOf([location]) });
    else if (/\.zimaa$/i.test(location)) {
      found.push({ location, signature: await signatureOf(partsOf(location.slice(0, -2), files)) });
    } else if (depth < MAX_DEPTH && !location.endsWith('.zim.part')) {
      found.push(...(await findInFolder(location, depth + 1).catch(() => [])));
    }
  }
  return found;
}

/** The archives at a place that the admin named. Anything that is not a folder is tried as an archive. */
export async function findArchives(place: string): Promise<Found[]> {
  if (isUrl(place)) return [{ location: place, signature: '' }];
  const location = resolve(place);
  return findInFolder(location, 1).catch(async () => {
    const siblings = await listFolder(join(location, '..')).catch(() => []);
    const parts = partsOf(location.replace(/(?<=\.zim)aa$/i, ''), siblings);
    return [{ location, signature: await signatureOf([location, ...parts]) }];
  });
}
