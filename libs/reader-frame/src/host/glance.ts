import type { ContentSource, Resource } from '../article-frame.types';
import { parsePage } from '../frame/page/sanitize';
import { decodeText, fileName, kindOf, resolveReference } from '@postil/documents/core';

export interface PageLink {
  path: string;
  /** The link's title, or else its words. */
  title: string;
  /** How often the article itself makes this link. Zero when only a menu or a navigation box does. */
  count: number;
}

/** What a page is about and where it leads, as plain text. */
export interface Glance {
  /** After redirects. */
  path: string;
  title: string;
  language: string;
  summary: string;
  /** In the page's order, each once. */
  links: PageLink[];
}

const SUMMARY_LENGTH = 320;
const SHORTEST_PARAGRAPH = 40;
const MOST_REDIRECTS = 4;
const NOT_TEXT =
  'script, style, noscript, template, sup.reference, sup.mw-ref, .mw-cite-backlink, .mw-editsection';
const MENUS = 'nav, footer, [role=navigation], .navbox, .vertical-navbox, .sidebar, .catlinks';
const ASIDES = `${MENUS}, table, figure, aside, .hatnote, [role=note], [hidden]`;
const NOT_A_PAGE = /\.(png|jpe?g|gif|svg|webp|og[gav]|webm|mp[34])$/i;

const wordsOf = (element: Element | null | undefined): string =>
  element?.textContent.replace(/\s+/g, ' ').trim() ?? '';

function summarize(page: Document, fragment: string): string {
  const anchor = fragment ? page.getElementById(fragment) : null;
  // A footnote is its own summary.
  if (anchor?.matches('li, p, dd')) return wordsOf(anchor);
  const paragraphs = [...page.body.querySelectorAll('p')]
    .filter((each) => !anchor || anchor.compareDocumentPosition(each) & Node.DOCUMENT_POSITION_FOLLOWING)
    .filter((each) => !each.closest(ASIDES))
    .slice(0, 8)
    .map(wordsOf);
  return paragraphs.find(({ length }) => length >= SHORTEST_PARAGRAPH) ?? paragraphs.find(Boolean) ?? '';
}

function shorten(text: string): string {
  if (text.length <= SUMMARY_LENGTH) return text;
  return `${text.slice(0, SUMMARY_LENGTH).replace(/\s\S{0,30}$|\p{Surrogate}$/u, '')}…`;
}

function linksOf(page: Document, from: string, base: string | undefined): PageLink[] {
  const links = new Map<string, PageLink>();
  for (const anchor of page.querySelectorAll('a[href], area[href]')) {
    const { paths, outside } = resolveReference({ href: anchor.getAttribute('href')!, from, base });
    const [path] = paths;
    // A crawl keeps each site under its host. A link to another host is most likely not in the archive.
    const leaves = outside && path?.split('/')[0] !== from.split('/')[0];
    if (!path || path === from || leaves || NOT_A_PAGE.test(path)) continue;
    const link = links.get(path) ?? { path, title: '', count: 0 };
    link.title ||= anchor.getAttribute('title')?.trim() || wordsOf(anchor);
    if (!anchor.closest(MENUS)) link.count++;
    links.set(path, link);
  }
  return [...links.values()].map((link) => ({ ...link, title: link.title || fileName(link.path) }));
}

function read(entry: Resource, fragment: string): Glance | { redirect: string } {
  const { path } = entry;
  if (kindOf(entry.mimeType) !== 'page')
    return { path, title: fileName(path), language: '', summary: '', links: [] };
  // A parsed document has no window, so nothing in it runs or loads.
  const page = parsePage(decodeText(entry));
  const base = page.querySelector('base[href]')?.getAttribute('href') ?? undefined;
  const refresh = page.querySelector('meta[http-equiv=refresh i]')?.getAttribute('content');
  const href = /^\s*0\s*[;,]\s*url\s*=\s*(["']?)(.+?)\1\s*$/i.exec(refresh ?? '')?.[2];
  const redirect = href && resolveReference({ href, from: path, base }).paths[0];
  if (redirect) return { redirect };
  for (const element of page.body.querySelectorAll(NOT_TEXT)) element.remove();
  return {
    path,
    title: page.title || wordsOf(page.querySelector('h1')) || fileName(path),
    language: page.documentElement.lang,
    summary: shorten(summarize(page, fragment)),
    links: linksOf(page, path, base),
  };
}

/** Reads a page without showing it. Undefined when the archive lacks it. */
export async function glanceAt(
  source: ContentSource,
  path: string,
  fragment = '',
): Promise<Glance | undefined> {
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const entry = await source.read(path);
    const found = entry && read(entry, fragment);
    if (!found || !('redirect' in found)) return found;
    path = found.redirect;
  }
  return undefined;
}
