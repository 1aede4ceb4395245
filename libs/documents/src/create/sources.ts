import { DocumentError } from '../document-error';
import type { DocumentBytes } from '../document';
import { fileName } from '../paths';
import { fileKindOf, holdsNoDocuments } from './file-kinds';

export interface SourceFile extends DocumentBytes {
  /** As it is really spelt. */
  path: string;
  modifiedMs: number;
}

/** The files that an archive is made from. Paths have forward slashes and none in front; a folder's ends in one. */
export interface Sources {
  /** What was named, or lies in a folder that was named. */
  documents: string[];
  /** The folder that becomes the archive's root. */
  root: string;
  /** Set if what was named is one folder. */
  folderName?: string;
  /** A file that was named, or is in a folder that was named, or else is in `pageFolder`. Never any other. */
  open(path: string, pageFolder?: string): Promise<SourceFile | undefined>;
  /** The names in a folder. */
  list(folder: string): Promise<string[]>;
}

export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

export function commonFolder(paths: string[]): string {
  let common = folderOf(paths[0] ?? '');
  for (const path of paths) while (!path.startsWith(common)) common = folderOf(common.slice(0, -1));
  return common;
}

/** Pages made on Windows or a Mac often spell a link unlike its file. */
export const roughly = (path: string): string => path.normalize('NFC').toLowerCase();

export const byName = new Intl.Collator('en', { numeric: true }).compare;

/** Files that were chosen in a browser, or are in a zip. */
export function listedSources(files: SourceFile[]): Sources {
  const exact = new Map(files.map((file) => [file.path, file]));
  const rough = new Map(files.map((file) => [roughly(file.path), file]));
  const folders = new Map<string, Set<string>>();
  for (const { path } of files) {
    let folder = '';
    for (const name of path.split('/')) {
      folders.set(folder, (folders.get(folder) ?? new Set()).add(name));
      folder += `${name}/`;
    }
  }
  const namesIn = (folder: string): string[] => [...(folders.get(folder) ?? [])];
  const documentsIn = (folder: string): string[] => {
    const names = namesIn(folder);
    return names
      .filter((name) => !holdsNoDocuments(name, names))
      .flatMap((name) =>
        exact.has(folder + name) ? (fileKindOf(name) ? folder + name : []) : documentsIn(`${folder}${name}/`),
      );
  };
  const documents = documentsIn('');
  return {
    documents,
    root: commonFolder(documents),
    async open(path) {
      // A picker gives no folders, so `img/a.png` arrives as `a.png`.
      const loose = folders.size === 1 ? rough.get(roughly(fileName(path))) : undefined;
      return exact.get(path) ?? rough.get(roughly(path)) ?? loose;
    },
    list: async (folder) => namesIn(folder),
  };
}

export const unusable = (message: string): DocumentError => new DocumentError('damaged', message);

export const notADocument = (name: string): DocumentError =>
  unusable(`${name} is not a PDF, EPUB, HTML, Markdown or video file.`);
