import { decodeText } from '@postil/saved-text';
import { type Archive, byStoredOrder, type Entry, type Item, type Redirect } from '@postil/zim';
import type { ArchiveDocument } from './document';
import type { Documents } from './documents';
import { readLinks } from './html/links';
import { breather } from './in-slices';
import { isPage } from './kinds';
import { resolveReference } from './references';
import { isStub, unlessUnreadable } from './searched-text';

export interface Backlinks {
  /** Those that link most often come first. */
  pages: { path: string; title: string }[];
  /** Every page of the archive was read. */
  complete: boolean;
}

export interface BacklinkOptions {
  /** Pages to read first, such as those that mention the title, with the likeliest at the head. */
  likely?: string[];
  /** When to stop reading, and answer with what was found. */
  budgetMs?: number;
}

/** A longer directory takes more time to list than there is to read its pages. */
const LONGEST_DIRECTORY = 100_000;
const MOST_NEIGHBOURS = 200;
/** After so many likely pages, one that this page links to is a better guess than the next. */
const LIKELIEST = 100;

const isPageEntry = (entry: Entry): entry is Item => entry.kind === 'item' && isPage(entry);

/** For each link, the paths that it may mean. */
function linksIn(from: string, html: string, mayCount: (href: string) => boolean = () => true): string[][] {
  const { links, base } = readLinks(html);
  return links
    .filter(({ kind, href }) => kind === 'link' && mayCount(href))
    .map(({ href }) => resolveReference({ href, from, base }).paths);
}

/**
 * Matches any address that could lead to one of `paths`, by letters of its last step that no encoding changes.
 * Most pages have none, and so need no parsing.
 */
function tracesOf(paths: Iterable<string>): RegExp {
  const traces = Array.from(paths, (path) => {
    const runs =
      path
        .replace(/\?.*/s, '')
        .replace(/^.*\/|\.html?$/gs, '')
        .match(/\w+/g) ?? [];
    return runs.reduce((longest, run) => (run.length > longest.length ? run : longest), '');
  });
  return new RegExp([...new Set(traces)].join('|'));
}

/** All pages, and the other names of `target`. */
async function readDirectory(archive: Archive, target: Item): Promise<{ pages: Item[]; aliases: string[] }> {
  const pages: Item[] = [];
  const redirectsTo = new Map<number, Redirect[]>();
  for await (const entry of archive.entries()) {
    if (isPageEntry(entry)) pages.push(entry);
    if (entry.kind !== 'redirect') continue;
    if (!redirectsTo.get(entry.targetIndex)?.push(entry)) redirectsTo.set(entry.targetIndex, [entry]);
  }
  const names: Entry[] = [target];
  for (const { index } of names) for (const redirect of redirectsTo.get(index) ?? []) names.push(redirect);
  return { pages: pages.sort(byStoredOrder), aliases: names.map(({ path }) => path) };
}

async function findPages(archive: Archive, paths: string[]): Promise<Item[]> {
  const entries = [...(await archive.findEntries(paths)).values()];
  const items = await Promise.all(entries.map((entry) => archive.resolve(entry).catch(() => entry)));
  return items.filter(isPageEntry).sort(byStoredOrder);
}

interface Candidates {
  pages: (Item | ArchiveDocument)[];
  names: string[];
  isAll: boolean;
}

async function candidatesFor(
  documents: Documents,
  target: ArchiveDocument,
  likely: string[],
): Promise<Candidates> {
  const { archive } = documents;
  const { path, item } = target;
  // Only its own book can lead to a chapter of an EPUB.
  if (path !== item.path)
    return { pages: await documents.chapters(await documents.of(item)), names: [path], isAll: true };
  const { start, end } = await archive.range();
  const directory = end - start <= LONGEST_DIRECTORY ? await readDirectory(archive, item) : undefined;
  const html = target.kind === 'page' ? decodeText({ ...target, bytes: await target.read() }) : '';
  const neighbours = [...new Set(linksIn(path, html).flat())].slice(0, MOST_NEIGHBOURS);
  const pages = [
    ...(await findPages(archive, likely.slice(0, LIKELIEST))),
    ...(await findPages(archive, neighbours)),
    ...(await findPages(archive, likely.slice(LIKELIEST))),
    ...(directory?.pages ?? []),
  ];
  return { pages, names: directory?.aliases ?? [path], isAll: directory !== undefined };
}

/**
 * The pages that link to `path`; undefined if it leads nowhere. The format keeps no index of links, so pages are
 * read: all of a small archive's and, of a large one's, the likeliest for as long as the budget lasts.
 */
export async function findBacklinks(
  documents: Documents,
  path: string,
  { likely = [], budgetMs = 3000 }: BacklinkOptions = {},
): Promise<Backlinks | undefined> {
  const deadline = performance.now() + budgetMs;
  const target = await documents.find(path);
  if (!target) return undefined;
  const candidates = await candidatesFor(documents, target, likely);
  const pages = new Map(candidates.pages.map((page) => [page.path, page]));
  pages.delete(target.path);
  const found = new Map<string, { path: string; title: string; count: number; index: number }>();
  const breathe = breather();

  /** True if the page is a stub, and so another name of the target. */
  async function visit(page: Item | ArchiveDocument, names: Set<string>, traces: RegExp): Promise<boolean> {
    const document = page.kind === 'item' ? await documents.of(page) : page;
    if (document.kind !== 'page' || document.path !== page.path) return false;
    const { path, title, item } = document;
    const bytes = await document.read();
    const html = decodeText({ ...document, bytes });
    const links = traces.test(html) ? linksIn(path, html, (href) => traces.test(href)) : [];
    const count = links.filter((paths) => paths.some((each) => names.has(each))).length;
    if (count === 0) return false;
    if (isStub(document, bytes)) return true;
    found.set(path, {
      path,
      title: title || path,
      count: count + (found.get(path)?.count ?? 0),
      index: item.index,
    });
    return false;
  }

  let complete = candidates.isAll;
  for (let names = new Set([...candidates.names, path]); names.size > 0;) {
    const [traces, stubs] = [tracesOf(names), new Set<string>()];
    for (const name of names) pages.delete(name);
    for (const page of pages.values()) {
      if (performance.now() > deadline) {
        complete = false;
        break;
      }
      await breathe();
      if (await unlessUnreadable(visit(page, names, traces))) stubs.add(page.path);
    }
    names = stubs;
  }
  const ranked = [...found.values()].sort((a, b) => b.count - a.count || a.index - b.index);
  return { pages: ranked.map(({ path, title }) => ({ path, title })), complete };
}
