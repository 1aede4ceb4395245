import type { CatalogueEntry } from '@postil/api-schema';
import { type Feed, FormatError, parseFeed } from '@postil/catalogue';
import { decodeText } from '@postil/saved-text';
import { DownloadError, fetchDocument } from '@postil/server/downloads';

/** Parsing this many holds the event loop for some tens of milliseconds. */
const PAGE_ENTRIES = 250;
const MAX_PAGES = 400;
const MAX_ENTRIES = 50_000;
const KIWIX_ROOT = /\/catalog\/v2\/root\.xml$/;
const KIWIX_ENTRIES = /\/catalog\/v2\/entries$/;

async function fetchFeed(url: string): Promise<Feed & { origin: string }> {
  const document = await fetchDocument(url);
  return { ...parseFeed(decodeText(document), document.url), origin: new URL(document.url).origin };
}

/** Kiwix's interface links no next page: it takes `start` and `count`. An address's own filters are kept. */
function kiwixPage(url: string, start: number): string | undefined {
  const page = new URL(url);
  page.pathname = page.pathname.replace(KIWIX_ROOT, '/catalog/v2/entries');
  if (!KIWIX_ENTRIES.test(page.pathname)) return undefined;
  page.searchParams.set('start', String(start));
  page.searchParams.set('count', String(PAGE_ENTRIES));
  return page.href;
}

/** The address of the feed at or behind what an admin typed. */
export async function discoverFeed(url: string): Promise<string> {
  const home = new URL(url).href.replace(/[?#].*/, '').replace(/\/(catalog(\/v2)?\/?)?$/, '');
  for (const candidate of [url, `${home}/catalog/v2/root.xml`]) {
    try {
      await fetchFeed(candidate);
      return candidate;
    } catch (error) {
      if (error instanceof DownloadError && error.status === 401)
        throw new FormatError(`The library at ${url} is open only to those who sign in.`);
      const isElsewhere =
        error instanceof FormatError || (error instanceof DownloadError && error.kind !== 'unreachable');
      if (!isElsewhere) throw error;
    }
  }
  throw new FormatError(`No OPDS catalogue was found at ${url}.`);
}

/**
 * Reads a whole catalogue into `entries`, a page at a time, and returns how many titles had no link. Filtering a copy
 * works alike for every catalogue, whatever searches it offers, and costs a slow line nothing after the first look.
 */
export async function readCatalogue(url: string, entries: Map<string, CatalogueEntry>): Promise<number> {
  const { origin } = new URL(url);
  const first = kiwixPage(url, 0);
  const pages = new Set([first ?? url]);
  let [read, publications, withoutLinks] = [0, 0, 0];
  for (const page of pages) {
    if (++read > MAX_PAGES || entries.size > MAX_ENTRIES)
      throw new FormatError(
        'This catalogue is too large to read whole; add the address of one of its sections.',
      );
    const feed = await fetchFeed(page);
    for (const entry of feed.entries) if (!entries.has(entry.name)) entries.set(entry.name, entry);
    publications += feed.publications;
    withoutLinks += feed.withoutLinks;
    const hasMore = first && feed.publications > 0 && publications < (feed.total ?? 0);
    const links = first ? [hasMore && kiwixPage(url, publications)] : [feed.next, ...feed.sections];
    // The admin chose this catalogue, and not the others that it links to.
    for (const link of links)
      if (link && [origin, feed.origin].includes(new URL(link).origin)) pages.add(link);
  }
  return withoutLinks;
}
