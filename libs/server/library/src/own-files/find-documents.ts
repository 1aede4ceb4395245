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

async function documentsIn(folder: string, depth: number, hasArchives: boolean): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const names = entries.map(({ name }) => name);
  if (!hasArchives && names.some(isIndexPage)) return [folder];
  const found: string[][] = [];
  for (const entry of entries.filter(({ name }) => !holdsNoDocuments(name, names))) {
    const { name } = entry;
    // A stick of archives often holds a reader too, with its help pages.
    const isStray = hasArchives && (ABOUT_THE_FOLDER.test(name) || (depth < MAX_DEPTH && isPageFile(name)));
    if (entry.isDirectory() && depth > 1)
      found.push(await documentsIn(join(folder, name), depth - 1, hasArchives));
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

/** The archives and the documents at a place that the admin named. */
export async function findServed(
  place: string,
  { isLibraryFolder = false } = {},
): Promise<{ archives: Found[]; documents: FoundDocument[] }> {
  const location = resolve(place);
  const isFolder = !isUrl(place) && (await stat(location).catch(() => undefined))?.isDirectory();
  if (!isFolder && !isUrl(place) && fileKindOf(basename(location)))
    return { archives: [], documents: [{ place: location }] };
  const archives = await findArchives(place);
  const places = isFolder
    ? await documentsIn(location, MAX_DEPTH, isLibraryFolder || archives.length > 0)
    : [];
  if (places.length <= MOST_DOCUMENTS)
    return { archives, documents: places.map((each) => ({ place: each, within: location })) };
  const problem = `holds more than ${MOST_DOCUMENTS} documents; put them in one archive with "postil zim create"`;
  return { archives: [...archives, { location: location + sep, signature: '', problem }], documents: [] };
}
