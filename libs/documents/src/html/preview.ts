import type { Span, Steps } from '@postil/anchoring';
import { fileName } from '../paths';
import { resolveReference } from '../references';
import { type ElementListener, type PageText, readHtmlInSteps, wordingOf } from './page-text';
import { attributeOf } from './walk';

export interface PageLink {
  path: string;
  /** The link's title, or else its words. */
  title: string;
  /** How often the article itself makes this link. Zero when only a menu or a navigation box does. */
  count: number;
}

/** What a page is about and where it leads, as plain text. */
export interface Preview {
  /** Empty if the page names none. */
  title: string;
  language: string;
  summary: string;
  /** In the page's order, each once. */
  links: PageLink[];
}

const SUMMARY_LENGTH = 320;
const SHORTEST_PARAGRAPH = 40;
const PARAGRAPHS_TRIED = 8;
const NOT_A_PAGE = /\.(png|jpe?g|gif|svg|webp|og[gav]|webm|mp[34])$/i;
const NOTE_TAGS = new Set(['li', 'p', 'dd', 'aside']);

export function summaryOf(text: string): string {
  const line = text.slice(0, SUMMARY_LENGTH + 1).replaceAll('\n', ' ');
  if (line.length <= SUMMARY_LENGTH) return line;
  return `${line.slice(0, SUMMARY_LENGTH).replace(/\s\S{0,30}$|\p{Surrogate}$/u, '')}…`;
}

function linksOf({ links, base }: PageText, from: string): PageLink[] {
  const found = new Map<string, PageLink>();
  for (const { href, kind, role, text, title } of links) {
    if (kind !== 'link') continue;
    const { paths, outside } = resolveReference({ href, from, base });
    const [path] = paths;
    // A crawl keeps each site under its host. A link to another host is most likely not in the archive.
    const leaves = outside && path?.split('/')[0] !== from.split('/')[0];
    if (!path || path === from || leaves || NOT_A_PAGE.test(path)) continue;
    const link = found.get(path) ?? { path, title: '', count: 0 };
    link.title ||= title?.trim() || text;
    if (role !== 'navigation') link.count++;
    found.set(path, link);
  }
  return [...found.values()].map((link) => ({ ...link, title: link.title || fileName(link.path) }));
}

/** The summary is the first paragraph from `fragment` on. A footnote is its own. */
export function* previewInSteps(html: string, path: string, fragment = ''): Steps<Preview> {
  const paragraphs: Span[] = [];
  let anchor: (Span & { isNote: boolean }) | undefined;
  const listen: ElementListener = (tag, attributes, span) => {
    if (fragment && attributeOf(attributes, 'id') === fragment)
      anchor ??= { ...span, isNote: NOTE_TAGS.has(tag) };
    const isShown = attributeOf(attributes, 'hidden') === undefined;
    if (tag === 'p' && span.role === 'prose' && span.end > span.start && isShown) paragraphs.push(span);
  };
  const page = yield* readHtmlInSteps(html, listen);
  const from = anchor?.start ?? 0;
  const offered = (anchor?.isNote ? [anchor] : paragraphs.filter(({ start }) => start >= from))
    .slice(0, PARAGRAPHS_TRIED)
    .map((span) => wordingOf(page, span));
  const heading = page.sections.find(({ level }) => level === 1);
  return {
    title: page.title || (heading ? wordingOf(page, { ...heading, end: heading.headingEnd }) : ''),
    language: page.language,
    summary: summaryOf(
      offered.find(({ length }) => length >= SHORTEST_PARAGRAPH) ?? offered.find(Boolean) ?? '',
    ),
    links: linksOf(page, path),
  };
}
