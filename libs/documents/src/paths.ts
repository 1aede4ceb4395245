export const fileName = (path: string): string => path.split('/').findLast(Boolean) ?? path;

/** The PDF or EPUB that a path leads into, or else the path itself. */
export const fileOf = (path: string): string =>
  /^.*?\.(?:epub(?=\/)|pdf(?=\/page\/\d+$))/is.exec(path)?.[0] ?? path;

/** The path of a search hit or a citation on one page of a PDF, counted from 1. */
export const pdfPagePath = (file: string, page: number): string => `${file}/page/${page}`;

export const pdfPageOf = (path: string): number | undefined =>
  Number(/\/page\/([1-9]\d{0,8})$/.exec(path)?.[1]) || undefined;
