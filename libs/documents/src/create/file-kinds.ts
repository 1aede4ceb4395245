// Light enough for a scan of the library and for the app's file picker: it loads no parser.

export type FileKind = 'pdf' | 'epub' | 'html' | 'markdown' | 'video';

const ENDINGS: Record<FileKind, RegExp> = {
  pdf: /\.pdf$/i,
  epub: /\.epub$/i,
  html: /\.(html?|xhtml)$/i,
  markdown: /\.(md|markdown|mdown|mkd)$/i,
  video: /\.(webm|mp4|m4v|ogv|mov)$/i,
};

/** How browsers, in several languages, name the folder in which they save a page's pictures. */
const SAVED_PAGE_FOLDER =
  /.[_.-](files|file|fichiers|archivos|arquivos|ficheiros|Dateien|bestanden|pliki|filer|dosyalar)$/;

/** Undefined for a file that is no document. */
export const fileKindOf = (name: string): FileKind | undefined =>
  (Object.keys(ENDINGS) as FileKind[]).find((kind) => ENDINGS[kind].test(name));

export const isPageFile = (name: string): boolean => ENDINGS.html.test(name) || ENDINGS.markdown.test(name);

/** A folder's front page, which makes it a web site. */
export const isIndexPage = (name: string): boolean => /^index\.\w+$/i.test(name) && isPageFile(name);

export const stemOf = (name: string): string => name.replace(/(?<=.)\.[^./]*$/, '');

export const isSavedPageFolder = (name: string): boolean => SAVED_PAGE_FOLDER.test(name);

/** Hidden files, programs' leftovers, and a saved page's own files. `siblings` are the names in the same folder. */
export function holdsNoDocuments(name: string, siblings: string[]): boolean {
  if (/^(\.|~\$|__MACOSX$|node_modules$)/.test(name)) return true;
  if (!isSavedPageFolder(name)) return false;
  const page = name.replace(/[_.-]\p{L}+$/u, '');
  return siblings.some((sibling) => ENDINGS.html.test(sibling) && stemOf(sibling) === page);
}

/** The name that a file had before a browser numbered its second download, or a Mac took its accents apart. */
export const originalName = (name: string): string =>
  name.normalize('NFC').replace(/(?<=\S) ?\(\d{1,2}\)(?=(\.[^.]*)?$)/, '');
