import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { fileKindOf, holdsNoDocuments, isIndexPage, isPageFile } from '@postil/documents/file-kinds';
import { isUrl } from '@postil/zim/node';
import { findArchives, type Found, MAX_DEPTH } from '../find-archives';

/** A file, or a web site's folder, that is served as an archive of its own. */
export interface FoundDocument {
  place: string;
  /** The folder that was named, from which its pages may take files. */
  within?: string;
}

/** Each is an open file and a card in the library. */
const MOST_DOCUMENTS = 500;
/** What comes with a download, and is about it. */
const ABOUT_THE_FOLDER =
  /^(read.?me|(licen[cs]e|copying|change(log|s)|notice|authors|contributing|index)(.[a-z]{2})?\.\w+$)/i;

async function documentsIn(folder: string, depth: number, isLibrary: boolean): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const names = entries.map(({ name }) => name);
  if (!isLibrary && names.some(isIndexPage)) return [folder];
  const found: string[][] = [];
  for (const entry of entries.filter(({ name }) => !holdsNoDocuments(name, names))) {
    const { name } = entry;
    // What came with a set of archives, such as a reader's help pages.
    const isStray = isLibrary && (ABOUT_THE_FOLDER.test(name) || (depth < MAX_DEPTH && isPageFile(name)));
    if (entry.isDirectory() && depth > 1)
      found.push(await documentsIn(join(folder, name), depth - 1, isLibrary));
    else if (
      !entry.isDirectory() &&
      fileKindOf(name) &&
      !isStray &&
      (entry.isFile() || (await staysIn(folder, name)))
    )
      found.push([join(folder, name)]);
  }
  return found.flat().sort();
}

const staysIn = (folder: string, link: string): Promise<boolean> =>
  Promise.all([realpath(folder), realpath(join(folder, link))]).then(
    ([top, file]) => file.startsWith(join(top, sep)),
    () => false,
  );

export interface Served {
  archives: Found[];
  documents: FoundDocument[];
  /** A sentence for the admin, given once, on the documents that were passed over. */
  notice?: string;
}

/** For the life of the process, so that taking away a folder's last archive does not publish the rest of it. */
const archiveFolders = new Set<string>();

/**
 * The archives and the documents at a place that the admin named. A folder of archives, such as Downloads or a stick,
 * may hold private files too, so it gives only its archives. Postil's `own` library folder is there to be served, and
 * gives both. A library folder that lies `elsewhere` is taken for a folder of archives even while it has none.
 */
export async function findServed(place: string, library?: 'own' | 'elsewhere'): Promise<Served> {
  const location = resolve(place);
  const isFolder = !isUrl(place) && (await stat(location).catch(() => undefined))?.isDirectory();
  if (!isFolder && !isUrl(place) && fileKindOf(basename(location)))
    return { archives: [], documents: [{ place: location }] };
  const isKnown = archiveFolders.has(location);
  // Before the archives are listed, so that a stick which is mounted meanwhile is not seen with its documents alone.
  const places = isFolder && !isKnown ? await documentsIn(location, MAX_DEPTH, library === 'own') : [];
  const archives = await findArchives(place);
  if (isFolder && library !== 'own' && (library || archives.length > 0)) archiveFolders.add(location);
  if (archiveFolders.has(location)) {
    const count = places.filter((each) => !ABOUT_THE_FOLDER.test(basename(each))).length;
    const notice = `${place} is a folder of archives, so its documents (${count}) are not served. Name them, or a folder that holds only them, to serve them.`;
    return { archives, documents: [], notice: count > 0 ? notice : undefined };
  }
  if (places.length <= MOST_DOCUMENTS)
    return { archives, documents: places.map((each) => ({ place: each, within: location })) };
  const problem = `holds more than ${MOST_DOCUMENTS} documents; put them in one archive with "postil zim create"`;
  return { archives: [...archives, { location: location + sep, signature: '', problem }], documents: [] };
}

/** What `findServed` must know of a place. */
export function libraryKindOf(
  place: string,
  { libraryDir, dataDir }: { libraryDir: string; dataDir: string },
): 'own' | 'elsewhere' | undefined {
  if (resolve(place) !== libraryDir) return undefined;
  return libraryDir === join(dataDir, 'library') ? 'own' : 'elsewhere';
}
