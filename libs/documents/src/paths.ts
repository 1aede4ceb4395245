import type { DocumentInfo } from './document';

export const fileName = (path: string): string => path.split('/').findLast(Boolean) ?? path;

/** The PDF or EPUB that a path leads into, or else the path itself. */
export const fileOf = (path: string): string =>
  /^.*?\.(?:epub(?=\/)|pdf(?=\/page\/\d+$))/is.exec(path)?.[0] ?? path;

/** The path of a search hit or a citation on one page of a PDF, counted from 1. */
export const pdfPagePath = (file: string, page: number): string => `${file}/page/${page}`;

export const pdfPageOf = (path: string): number | undefined =>
  Number(/\/page\/([1-9]\d{0,8})$/.exec(path)?.[1]) || undefined;

/** Where a note on a part is kept: one on a PDF's page has the file's path. */
export const pathForNote = ({ path, page }: { path: string; page?: number }): string =>
  page ? path.replace(/\/page\/\d+$/, '') : path;

/** The page of a PDF that a found document's path named. */
export const pageNamed = ({
  kind,
  fragment = '',
}: Pick<DocumentInfo, 'kind' | 'fragment'>): number | undefined =>
  (kind === 'pdf' && Number(/^page=(\d+)/.exec(fragment)?.[1])) || undefined;
