import { parseUrl } from '@postil/network';
import { type Archive, type Item } from '@postil/zim';
import type { Adapter } from './layout';

// warc2zim 1 keeps each reply's body at `A/` and its headers at `H/`, and leaves the rest to a service worker.

const HEADERS_TYPE = 'application/warc-headers';
/** The page that starts that worker, and names the site's own first page. */
const STUB = 'A/index.html';
/** The worker's other pages, which are no part of the site. */
const OF_WORKER = /^A\/(index|404|topFrame)\.html$/;
/** A server sends a few words with a redirect, and those are stored like any page. */
const LARGEST_NOTICE_BYTES = 4096;
const MOST_HOPS = 10;

/** An address as it stands in a path: percent-encoded, with no scheme. */
const nameOf = ({ host, pathname, search }: URL): string => host + pathname + search;

/** Where a record sends the reader: a redirect's target, or the address that first had the same content. */
function nextOf(record: string, url: URL): URL | undefined {
  const header = (name: string): string | undefined =>
    new RegExp(`^${name}:(.*)`, 'im').exec(record)?.[1]!.trim().replace(/^<|>$/g, '');
  const location = /^HTTP\/[\d.]+ 30[12378]|^302 /m.test(record) ? header('Location') : undefined;
  const next = location ?? header('WARC-Refers-To-Target-URI');
  return next === undefined ? undefined : parseUrl(next, url);
}

async function isNotice(archive: Archive, item: Item): Promise<boolean> {
  const { mimeType, path, title } = item;
  // Over HTTP a page's size costs its whole cluster, so there its title must look like a notice's.
  if (archive.source.remote && !path.endsWith(title) && !/30\d|moved|redirect|found/i.test(title))
    return false;
  return /^text\/(html|plain)/.test(mimeType) && (await archive.sizeOf(item)) <= LARGEST_NOTICE_BYTES;
}

async function follow(archive: Archive, start: URL | undefined): Promise<Item | undefined> {
  let last: Item | undefined;
  for (let url = start, hops = 0; url && hops < MOST_HOPS; hops++) {
    const name = nameOf(url);
    const body = await archive.findItem(`A/${name}`);
    if (body && !(await isNotice(archive, body))) return body;
    // A query of digits only defeats caches, so the scraper also files a record without them.
    const record =
      (await archive.findItem(`H/${name}`)) ??
      (/\?\d+$/.test(name) ? await archive.findItem(`H/${name.replace(/\?\d+$/, '?')}`) : undefined);
    const isRead = record && (await archive.sizeOf(record)) < 1e6;
    const next: URL | undefined = isRead ? nextOf(await archive.readText(record), url) : undefined;
    if (body && !next) return body;
    last = body ?? last;
    url = next;
  }
  // The notice of a redirect that leaves the crawl at least says where to.
  return last;
}

async function siteHome(archive: Archive): Promise<URL | undefined> {
  const stub = await archive.findItem(STUB);
  const address = stub && /mainUrl\s*=\s*"([^"]*)"/.exec(await archive.readText(stub))?.[1];
  return address ? parseUrl(address) : undefined;
}

/** A site that zimit crawled before mid-2024. */
export const warcCrawl: Adapter = {
  scraper: /warc2zim|zimit/i,
  async open(archive) {
    if (!archive.mimeTypes.includes(HEADERS_TYPE)) return undefined;
    return {
      entries: [],
      isHome: () => false,
      shelf: async () => [],
      async redirect(path) {
        if (OF_WORKER.test(path)) return follow(archive, await siteHome(archive));
        // A later edition's paths have no namespace.
        const address = path.replace(/^A\//, '').replaceAll('#', '%23');
        return /^[^/.]+\.[^/]+\//.test(address) ? follow(archive, parseUrl(`https://${address}`)) : undefined;
      },
    };
  },
};
