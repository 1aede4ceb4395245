import type { PageRange } from '@postil/api-schema';
import { chapterPages } from '@postil/documents/chapter-pages';
import { type Book, pageNamed } from '@postil/documents/core';
import type { OpenArchive } from '../../../data/archives/open-archive';

/** Something in a document that can be assigned. */
export interface Choice {
  title: string;
  path: string;
  /** In its book's contents. The book itself is 0. */
  level: number;
  pages?: PageRange;
  /** How many pages it brings, as a chapter. */
  parts: number;
}

export interface Choices {
  all: Choice[];
  /** Where the path that was asked for is among them. */
  initial: number;
  pageCount?: number;
}

/** Each heading of a PDF's outline runs up to the page on which the next of its level begins. */
export function pdfChoices({ path, title, contents }: Book, pageCount: number): Choice[] {
  const headings = contents.flatMap((entry) => {
    const first = pageNamed({ kind: 'pdf', fragment: entry.fragment });
    return first ? { ...entry, first } : [];
  });
  const parts = headings.map(({ title, level, first }, at) => {
    const next = headings.find((other, place) => place > at && other.level <= level);
    // A chapter ends with its page, but a section may end on the page where the next begins.
    const last = next ? next.first - (next.level === 1 ? 1 : 0) : pageCount;
    return { title, path, level, pages: { first, last: Math.max(first, last) }, parts: 1 };
  });
  return [{ title, path, level: 0, pages: { first: 1, last: pageCount }, parts: 1 }, ...parts];
}

function bookChoices(book: Book): Choice[] {
  const seen = new Set<string>();
  return book.contents.flatMap(({ title, path, level }) =>
    path === undefined || seen.size === seen.add(path).size
      ? []
      : { title, path, level, parts: chapterPages(book, path).length },
  );
}

/** The document at a path, with the other parts of its book. Undefined if there is none. */
export async function choicesAt(archive: OpenArchive, wanted: string): Promise<Choices | undefined> {
  const found = await archive.read(wanted);
  if (!found?.document) return undefined;
  const { path, document } = found;
  const own = { title: document.title, path, level: 0, parts: 1 };
  const book = document.book === undefined ? undefined : await archive.book(document.book);
  if (!book) return { all: [own], initial: 0 };
  if (document.kind === 'pdf') {
    const pageCount = (await archive.parts(path)).length;
    return { all: pdfChoices(book, pageCount), initial: 0, pageCount };
  }
  const all = bookChoices(book);
  const initial = all.findIndex((each) => each.path === path);
  return initial < 0 ? { all: [own, ...all], initial: 0 } : { all, initial };
}
