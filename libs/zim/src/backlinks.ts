import { resolveLink } from './links';
import type { Archive } from './reader/archive';
import { byStoredOrder, type Entry, isHtml, type Item, type Redirect } from './reader/entry';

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
const SLICE_MS = 30;
const MOST_NEIGHBOURS = 200;
/** After so many likely pages, one that this page links to is a better guess than the next. */
const LIKELIEST = 100;
const LINK = /<a(?:rea)?\s(?:[^<>]{0,1000}?\s)?href\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))/gi;
const REFRESH = /<meta[^<>]{0,200}http-equiv\s*=\s*["']?refresh/i;
const ENTITIES: Record<string, string> = { amp: '&', apos: "'", quot: '"', '#39': "'", '#x27': "'" };

const isPage = (entry: Entry): entry is Item => entry.kind === 'item' && isHtml(entry);

function* linksIn(from: string, html: string): Generator<string> {
  for (const [, double, single, bare] of html.matchAll(LINK)) {
    const href = (double ?? single ?? bare)!.replace(
      /&(amp|apos|quot|#39|#x27);/g,
      (_, name) => ENTITIES[name]!,
    );
    // A crawl keeps each page under its host, and may leave its links as they were on the web.
    const onWeb = /^(?:https?:)?\/(\/.+)/is.exec(href)?.[1];
    const path = resolveLink(from, onWeb ? `${from.startsWith('A/') ? '/A' : ''}${onWeb}` : href);
    if (path !== undefined) yield path;
  }
}

/** All pages, and the other names of `target`. */
async function readDirectory(archive: Archive, target: Item): Promise<{ pages: Item[]; aliases: string[] }> {
  const pages: Item[] = [];
  const redirectsTo = new Map<number, Redirect[]>();
  for await (const entry of archive.entries()) {
    if (isPage(entry)) pages.push(entry);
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
  return items.filter(isPage).sort(byStoredOrder);
}

/**
 * The pages that link to `path`; undefined if there is no such entry. The format keeps no index of links, so
 * pages are read: all of a small archive's and, of a large one's, the likeliest for as long as the budget lasts.
 */
export async function findBacklinks(
  archive: Archive,
  path: string,
  { likely = [], budgetMs = 3000 }: BacklinkOptions = {},
): Promise<Backlinks | undefined> {
  const deadline = performance.now() + budgetMs;
  const target = await archive.findItem(path);
  if (!target) return undefined;
  const { start, end } = await archive.range();
  const directory = end - start <= LONGEST_DIRECTORY ? await readDirectory(archive, target) : undefined;
  const names = new Set(directory?.aliases ?? [target.path, path]);
  const ownLinks = new Set(isHtml(target) ? linksIn(target.path, await archive.readText(target)) : []);
  const queue = [
    ...(await findPages(archive, likely.slice(0, LIKELIEST))),
    ...(await findPages(archive, [...ownLinks].slice(0, MOST_NEIGHBOURS))),
    ...(await findPages(archive, likely.slice(LIKELIEST))),
    ...(directory?.pages ?? []),
  ];

  const seen = new Set([target.index]);
  const found: { page: Item; count: number }[] = [];
  let complete = directory !== undefined;
  let restedAt = performance.now();
  for (const page of queue) {
    if (seen.has(page.index)) continue;
    if (performance.now() > deadline) {
      complete = false;
      break;
    }
    // In a browser this shares a thread with the screen, and cached reads alone would never let go of it.
    if (performance.now() - restedAt > SLICE_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      restedAt = performance.now();
    }
    seen.add(page.index);
    const html = await archive.readText(page);
    let count = 0;
    for (const link of linksIn(page.path, html)) if (names.has(link)) count++;
    if (count > 0 && !REFRESH.test(html)) found.push({ page, count });
  }
  found.sort((a, b) => b.count - a.count || a.page.index - b.page.index);
  return { pages: found.map(({ page }) => ({ path: page.path, title: page.title || page.path })), complete };
}
