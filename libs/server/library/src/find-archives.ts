import { existsSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { parseLibraryXml } from '@postil/catalogue';
import { decodeText } from '@postil/saved-text';
import { isUrl } from '@postil/zim/node';

export interface Found {
  location: string;
  /** Changes whenever the file does. */
  signature: string;
  /** Completes a sentence that starts with the file's name. */
  problem?: string;
  /** Set on the archive round a document: the document's file name, and the name to serve it by. */
  wrapped?: { file: string; name: string };
}

/** Deep enough for `stick/kiwix/wikipedia/file.zim`, and it ends a loop of links. */
export const MAX_DEPTH = 3;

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

async function findFile(location: string): Promise<Found> {
  const siblings = await listFolder(dirname(location)).catch(() => []);
  const parts = partsOf(location.replace(/(?<=\.zim)aa$/i, ''), siblings);
  return { location, signature: await signatureOf([location, ...parts]) };
}

/** The books that have a file, which are served where they lie. Those with only an address are for the queue. */
async function findInLibraryXml(file: string): Promise<Found[]> {
  try {
    const paths = parseLibraryXml(decodeText({ bytes: await readFile(file) })).flatMap(
      ({ path }) => path ?? [],
    );
    return await Promise.all(paths.map((path) => findFile(resolve(dirname(file), path))));
  } catch (error) {
    const problem = `cannot be read: ${(error as Error).message.replace(/\.$/, '')}`;
    return [{ location: file, signature: await signatureOf([file]), problem }];
  }
}

/** A depth of 1 looks into no folder below. */
export async function findInFolder(folder: string, depth: number): Promise<Found[]> {
  const files = await listFolder(folder);
  const found: Found[] = [];
  for (const location of files) {
    if (/\.zim$/i.test(location)) found.push({ location, signature: await signatureOf([location]) });
    else if (/\.zimaa$/i.test(location)) {
      found.push({ location, signature: await signatureOf(partsOf(location.slice(0, -2), files)) });
    } else if (basename(location).toLowerCase() === 'library.xml') {
      // A stick's library.xml often names the paths of another machine, and its files are found here anyway.
      const books = await findInLibraryXml(location);
      found.push(...books.filter((book) => existsSync(book.location)));
    } else if (depth > 1 && !location.endsWith('.zim.part')) {
      found.push(...(await findInFolder(location, depth - 1).catch(() => [])));
    }
  }
  return found;
}

/** The archives at a place that the admin named. Anything that is not a folder is tried as an archive. */
export async function findArchives(place: string): Promise<Found[]> {
  if (isUrl(place)) return [{ location: place, signature: '' }];
  const location = resolve(place);
  if (/\.xml$/i.test(location)) return findInLibraryXml(location);
  return findInFolder(location, MAX_DEPTH).catch(async () => [await findFile(location)]);
}

/** Changes whenever the file does. */
export const keyOfFound = ({ signature, location }: Found): string => `${signature} ${location}`;
