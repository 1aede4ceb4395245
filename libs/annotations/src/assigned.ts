import { pageOf } from './note-record';

/** What an assignment says to read. */
export interface Assigned {
  work: string;
  paths: string[];
  formerPaths: string[];
  pages?: { first: number; last: number };
}

/** The names of its pages, as `pageOf` gives them. An EPUB stands for all its chapters, whose names have a prefix. */
export function assignedPages({ work, paths, formerPaths }: Assigned): {
  names: string[];
  prefixes: string[];
} {
  const names = [...paths, ...formerPaths].map((path) => pageOf({ work, path }));
  return { names, prefixes: names.filter((name) => /\.epub$/i.test(name)).map((name) => `${name}/`) };
}

/** Tests a page's name, and in a PDF the page's number. A note on a PDF that names no page may be on any. */
export function isAssignedIn(assigned: Assigned): (name: string, pdfPage?: number | null) => boolean {
  const { names, prefixes } = assignedPages(assigned);
  const named = new Set(names);
  const { first = 1, last = Infinity } = assigned.pages ?? {};
  return (name, pdfPage) =>
    (named.has(name) || prefixes.some((prefix) => name.startsWith(prefix))) &&
    (!pdfPage || (pdfPage >= first && pdfPage <= last));
}
