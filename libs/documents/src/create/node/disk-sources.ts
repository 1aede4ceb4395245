import { open, readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { fileKindOf, holdsNoDocuments } from '../file-kinds';
import { commonFolder, notADocument, roughly, type SourceFile, type Sources, unusable } from '../sources';

const toSource = (file: string): string => file.split(sep).join('/').replace(/^\//, '');
const toDisk = (source: string): string => resolve(sep === '/' ? `/${source}` : source);
const asFolder = (folder: string): string => toSource(join(folder, sep));

function explain(file: string, error: unknown): never {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === 'ENOENT' || code === 'ENOTDIR') throw unusable(`${file} does not exist.`);
  throw unusable(`${file} cannot be read: ${code === 'EACCES' ? 'permission is denied' : message}.`);
}

/** Holds no handle between reads, so that a folder may have any number of files. */
export async function fileOnDisk(file: string, path = toSource(file)): Promise<SourceFile | undefined> {
  const stats = await stat(file).catch(() => undefined);
  if (!stats?.isFile()) return undefined;
  async function read(offset: number, wanted: number): Promise<Uint8Array> {
    const handle = await open(file).catch((error: unknown) => explain(basename(path), error));
    try {
      const bytes = new Uint8Array(Math.max(0, Math.min(wanted, stats!.size - offset)));
      const { bytesRead } = await handle.read(bytes, 0, bytes.length, offset);
      if (bytesRead < bytes.length) throw unusable(`${basename(path)} changed while it was being read.`);
      return bytes;
    } finally {
      await handle.close();
    }
  }
  return { path, size: stats.size, modifiedMs: stats.mtimeMs, read };
}

/** It follows no link to a folder, which could lead anywhere, or round in a circle. */
async function documentsIn(folder: string, onLook: DiskOptions['onLook']): Promise<string[]> {
  onLook?.(folder);
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) =>
    explain(folder, error),
  );
  const names = entries.map(({ name }) => name);
  const found: string[][] = [];
  for (const entry of entries.filter(({ name }) => !holdsNoDocuments(name, names))) {
    const path = join(folder, entry.name);
    found.push(entry.isDirectory() ? await documentsIn(path, onLook) : fileKindOf(path) ? [path] : []);
  }
  return found.flat();
}

/** Whether a file lies in a folder, with no hidden name on the way, and is no link to somewhere else. */
async function isInside(source: string, folder: string): Promise<boolean> {
  const isBelow = (path: string, top: string): boolean =>
    path.startsWith(top) && !/(^|\/)\./.test(path.slice(top.length));
  if (!isBelow(source, folder)) return false;
  const [file, top] = await Promise.all(
    [source, folder].map((each) => realpath(toDisk(each)).catch(() => undefined)),
  );
  return file !== undefined && top !== undefined && isBelow(toSource(file), asFolder(top));
}

export interface DiskOptions {
  /** A folder that counts as named, though its other documents stay out. */
  within?: string;
  /** Told of each file that the result depends on, whether or not it is there. */
  onLook?(file: string): void;
}

/** The files and folders that someone named. */
export async function sourcesOnDisk(
  places: string[],
  { within, onLook }: DiskOptions = {},
): Promise<Sources> {
  const [files, folders] = [new Set<string>(), new Array<string>()];
  for (const place of places) {
    const stats = await stat(place).catch((error: unknown) => explain(place, error));
    if (stats.isDirectory()) folders.push(resolve(place));
    else if (stats.isFile() && fileKindOf(place)) files.add(toSource(resolve(place)));
    else throw notADocument(basename(place));
  }
  const documents = new Set(files);
  for (const folder of folders) {
    for (const source of (await documentsIn(folder, onLook)).map(toSource))
      if (await isInside(source, asFolder(folder))) documents.add(source);
  }
  const reach = [...folders, ...(within ? [resolve(within)] : [])].map(asFolder);

  const root = commonFolder([...files, ...folders.map(asFolder)]);
  const listings = new Map<string, Promise<{ names: Set<string>; rough: Map<string, string> }>>();
  function list(folder: string): Promise<{ names: Set<string>; rough: Map<string, string> }> {
    const read = async (): ReturnType<typeof list> => {
      const names = await readdir(toDisk(folder)).catch(() => []);
      return { names: new Set(names), rough: new Map(names.map((name) => [roughly(name), name])) };
    };
    if (!listings.has(folder)) listings.set(folder, read());
    return listings.get(folder)!;
  }
  /** As the disk spells it, the same on systems that tell cases apart and on those that do not. */
  async function spell(source: string): Promise<string> {
    let spelt = commonFolder([root, source]);
    for (const name of source.slice(spelt.length).split('/')) {
      const { names, rough } = await list(spelt);
      const found = names.has(name) ? name : rough.get(roughly(name));
      if (found === undefined) return source;
      spelt += `${found}/`;
    }
    return spelt.slice(0, -1);
  }

  return {
    documents: [...documents],
    root,
    folderName: places.length === 1 && folders[0] ? basename(folders[0]) : undefined,
    async list(folder) {
      onLook?.(toDisk(folder));
      return [...(await list(folder)).names];
    },
    async open(wanted, pageFolder) {
      if (wanted.includes('\0')) return undefined;
      const source = documents.has(wanted) ? wanted : await spell(wanted);
      onLook?.(toDisk(source));
      if (documents.has(source)) return fileOnDisk(toDisk(source));
      for (const folder of pageFolder === undefined ? reach : [...reach, pageFolder])
        if (await isInside(source, folder)) return fileOnDisk(toDisk(source));
      return undefined;
    },
  };
}
