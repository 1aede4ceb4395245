import * as v from 'valibot';
import { textOrNumber } from './layout';
import { decodeLeniently } from '../references';

export interface TreePage {
  id: string;
  title: string;
  /** Its entry in the archive. */
  path: string;
  children: TreePage[];
  /** The page at the top of its book. */
  book?: TreePage;
}

export interface Tree {
  root: TreePage;
  byPath: Map<string, TreePage>;
  /** By the path that the site gives it, decoded. */
  bySitePath: Map<string, TreePage>;
  books: TreePage[];
  siteUrl: string;
}

const shared = v.object({
  libraryOnlineUrl: v.optional(v.string(), ''),
  pages: v.pipe(v.array(v.object({ id: textOrNumber, title: v.string(), path: v.string() })), v.minLength(1)),
});

/** "1: Counting", "1.2: Sets", "Chapter 3: Cells", "Unit IV: Ecology". */
const NUMBERED = /^(?:\p{L}+\.? )?(?:\d{1,2}|[IVX]+)(?:\.\w+)*\s*:/u;

/** The archive does not say which pages are books. A book is the highest page that has front matter or chapters. */
function isBook({ children }: TreePage): boolean {
  const chapters = children.filter(({ title }) => NUMBERED.test(title));
  return (
    children.some(({ title }) => /^(front|back) matter$/i.test(title)) ||
    chapters.length * 2 > children.length
  );
}

export function* pagesFrom(page: TreePage, level = 0): Generator<[TreePage, number]> {
  yield [page, level];
  for (const child of page.children) yield* pagesFrom(child, level + 1);
}

function booksIn(page: TreePage): TreePage[] {
  return isBook(page) ? [page] : page.children.flatMap(booksIn);
}

export const sitePathOf = (path: string): string => decodeLeniently(path).replace(/(^|[^/])\/+$/, '$1');

/** Reads `content/shared.json`, which lists the root first and every page after its parent. */
export function parseTree(json: string): Tree {
  const { pages, libraryOnlineUrl } = v.parse(shared, JSON.parse(json));
  const byPath = new Map<string, TreePage>();
  const bySitePath = new Map<string, TreePage>();
  let root: TreePage | undefined;
  for (const { id, title, path } of pages) {
    const page: TreePage = { id, title: title.trim(), path: `index/page_${id}`, children: [] };
    let above = sitePathOf(path);
    let parent: TreePage | undefined;
    while (above && !parent)
      parent = bySitePath.get((above = above.slice(0, Math.max(0, above.lastIndexOf('/')))));
    (parent ?? root)?.children.push(page);
    root ??= page;
    byPath.set(page.path, page);
    bySitePath.set(sitePathOf(path), page);
  }
  const books = booksIn(root!);
  for (const book of books) for (const [page] of pagesFrom(book)) page.book = book;
  return { root: root!, byPath, bySitePath, books, siteUrl: libraryOnlineUrl };
}
