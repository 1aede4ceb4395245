import type { Archive } from '@postil/zim';
import { decodeHTML } from 'entities';
import * as v from 'valibot';
import type { Book, ShelfEntry } from '../document';
import { escapeHtml } from '../escape-html';
import { once } from '../once';
import { type Adapter, linkList, pageHead, readData } from './layout';
import { pagesFrom, parseTree, sitePathOf, type Tree, type TreePage } from './libretexts-tree';

const STYLES = ['content/screen.css', 'content/inline.css'];
const content = v.object({ htmlBody: v.string() });
const ROUTE_LINK = /(\shref\s*=\s*)(?:"#(\/[^"]*)"|'#(\/[^']*)')/gi;
const DEFINITIONS =
  /\\\(\s*(\\(?:(?:re)?newcommand|def|DeclareMathOperator|definecolor)\b[^<]{0,2000}?)\\\)/g;

const contentPath = ({ id }: TreePage): string => `content/page_content_${id}.json`;

/** Where one of the application's addresses, `/PATH?anchor=NAME`, leads. */
function follow(tree: Tree, route: string): { page?: TreePage; anchor: string } {
  const [path = '', anchor = ''] = route.slice(1).split('?anchor=');
  return { page: path ? tree.bySitePath.get(sitePathOf(path)) : tree.root, anchor };
}

const withOrdinaryLinks = (body: string, tree: Tree): string =>
  body.replace(ROUTE_LINK, (_, start: string, double?: string, single?: string) => {
    const route = decodeHTML(double ?? single!);
    const { page, anchor } = follow(tree, route);
    const href = page ? page.path : tree.siteUrl + route.replace(/\?anchor=.*/s, '');
    return `${start}"${escapeHtml(anchor ? `${href}#${anchor}` : href)}"`;
  });

/** A script is no part of a page's text, so macros stay out of quotes, snippets and speech. */
const texScript = (tex: string): string => `<script type="math/tex">${tex.replaceAll('</', '< /')}</script>`;

/** In "1.2: Sets", and in "01.02: Sets", `\PageIndex{3}` means 1.2.3. */
function pageIndex({ title }: TreePage): string {
  const number = /^([\w. ]{1,20}):/.exec(title)?.[1]?.replace(/\b0+(?=\d)/g, '');
  return texScript(`\\def\\PageIndex#1{{${number ? `${number.replaceAll('_', '')}.` : ''}#1}}`);
}

async function render(archive: Archive, tree: Tree, page: TreePage): Promise<string> {
  const item = await archive.findItem(contentPath(page));
  const written =
    item && (await readData(archive, item, (json) => v.parse(content, JSON.parse(json)).htmlBody));
  const body = written?.trim()
    ? withOrdinaryLinks(written, tree).replace(DEFINITIONS, (_, tex: string) => texScript(decodeHTML(tex)))
    : linkList(page.children);
  const styles = STYLES.map((path) => `<link rel="stylesheet" href="${path}">`).join('');
  // The site's styles expect these wrappers.
  return (
    `<!doctype html><html data-tex><head>${pageHead(page.path, page.title)}${styles}</head><body>${pageIndex(page)}` +
    `<main class="elm-skin-container"><article id="elm-main-content" class="elm-content-container">` +
    `<h1>${escapeHtml(page.title)}</h1><section class="mt-content-container">${body}</section></article></main>`
  );
}

/** LibreTexts names a book "Title (Authors)". */
function describe({ title }: TreePage): { title: string; author: string } {
  const [, name, author] = /^(?:Book: )?(.+?)(?: \((\p{Lu}[^()]*)\))?$/su.exec(title) ?? [];
  return { title: name ?? title, author: author ?? '' };
}

/** With only the pages that are there: a scraper leaves out private ones, and a pack all but a few. */
async function readBook(archive: Archive, top: TreePage): Promise<Book> {
  const pages = [...pagesFrom(top)];
  const present = await archive.findEntries(pages.map(([{ path }]) => path));
  const leadsToAny = (page: TreePage): boolean => present.has(page.path) || page.children.some(leadsToAny);
  return {
    path: top.path,
    ...describe(top),
    contents: pages
      .filter(([page, level]) => level > 0 && leadsToAny(page))
      .map(([{ title, path }, level]) => ({ title, level, ...(present.has(path) && { path }) })),
    order: pages.filter(([{ path }]) => present.has(path)).map(([{ path, title }]) => ({ path, title })),
  };
}

async function readShelf(archive: Archive, { root, books, byPath }: Tree): Promise<ShelfEntry[]> {
  const present = await archive.findEntries(byPath.keys());
  const entry = (top: TreePage): ShelfEntry[] => {
    const first = [...pagesFrom(top)].find(([{ path }]) => present.has(path))?.[0];
    return first
      ? [
          {
            ...describe(top),
            description: '',
            book: top.book?.path,
            files: [{ path: first.path, label: '' }],
          },
        ]
      : [];
  };
  // The site's own front page leads to what is in no book.
  const hasOthers = [...byPath.values()].some(
    (page) => !page.book && page.children.length === 0 && present.has(page.path),
  );
  return [...books, ...(hasOthers && books.length > 0 ? [root] : [])].flatMap(entry);
}

export const libreTexts: Adapter = {
  scraper: /mindtouch|libretexts/i,
  async open(archive) {
    const shared = await archive.findItem('content/shared.json');
    if (!shared) return undefined;
    const tree = once(() => readData(archive, shared, parseTree));
    return {
      entries: [shared.path],
      isHome: ({ path }) => path === 'index.html',
      shelf: once(async () => readShelf(archive, await tree())),
      route: async (fragment) => follow(await tree(), fragment).page?.path,
      async page({ path }) {
        if (!path.startsWith('index/page_')) return undefined;
        const pages = await tree();
        const page = pages.byPath.get(path);
        if (!page) return undefined;
        const html = (): Promise<string> => render(archive, pages, page);
        return { title: page.title, book: page.book?.path, entries: [contentPath(page)], html };
      },
      async book(path) {
        const top = (await tree()).byPath.get(path)?.book;
        return top && readBook(archive, top);
      },
    };
  },
};
