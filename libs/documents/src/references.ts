/** An address as a page wrote it, the entry that holds it, and that page's <base>. */
export interface Reference {
  href: string;
  from: string;
  base?: string;
}

export interface Destination {
  /** The entries that may be meant, likeliest first. */
  paths: string[];
  fragment: string;
  /** Where the reference leads if the archive has none of them. */
  outside?: string;
}

const ARCHIVE = 'https://archive.invalid';
/** A crawl files each page under its host, after a namespace in older archives. */
const CRAWLED_SITE = /^([A-Z]\/)?((?:[a-z\d-]+\.)+[a-z][a-z\d-]+(?::\d+)?)\//;

/** Decodes what is validly percent-encoded and leaves the rest, such as a bare `%`. */
export const decodeLeniently = (text: string): string =>
  text.replace(/(?:%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });

/** A source may put the path into a URL, where a dot segment would climb out to the app's own routes. */
const staysInArchive = (path: string): boolean => path !== '' && !/(^|[/\\])\.\.?([/\\]|$)/.test(path);

function parse(href: string | undefined, base: URL | string): URL | undefined {
  try {
    return href === undefined ? undefined : new URL(href, base);
  } catch {
    return undefined;
  }
}

/** A longer base is ignored, since every link of its page would repeat it. */
const LONGEST_BASE = 2048;
const baseOf = (base: string | undefined, page: string): URL | string =>
  (base && base.length <= LONGEST_BASE && parse(base, page)) || page;

/** A query is part of the path in a crawl, and noise elsewhere. */
function spellings(folder: string, { pathname, search }: URL): string[] {
  const path = folder + decodeLeniently(pathname.slice(1));
  const paths = search ? [path + decodeLeniently(search), path + search, path] : [path];
  return paths.filter(staysInArchive);
}

/** Steps up, then names that hold nothing which a URL treats specially, as most links are written. */
const PLAIN_RELATIVE =
  /^((?:\.\.?\/)*)((?:[^\0- ./\\:?#%\ud800-\udfff][^\0- /\\:?#%\ud800-\udfff]*(?:\/|$))+)$/;

/** The same as parsing it would give, which takes five times as long. */
function plainPath(href: string, from: string): string | undefined {
  const [, steps, rest] = PLAIN_RELATIVE.exec(href) ?? [];
  if (rest === undefined || !staysInArchive(from) || from.includes('?')) return undefined;
  let end = from.lastIndexOf('/');
  for (let at = steps!.indexOf('..'); at >= 0 && end >= 0; at = steps!.indexOf('..', at + 2))
    end = end === 0 ? -1 : from.lastIndexOf('/', end - 1);
  return from.slice(0, end + 1) + rest;
}

/** An entry's address, for what needs a whole URL. `resolveReference` leads back from it. */
export const archiveUrl = (path: string): string =>
  `${ARCHIVE}/${path.split('/').map(encodeURIComponent).join('/')}`;

/** warc2zim 1 changes neither a page's links nor the address in its path, so the one counts from the other as on the web. */
function asCrawled({ href, from, base }: Reference): string[] {
  const page = `https://${from.slice('A/'.length)}`;
  const url = parse(href, baseOf(base, page));
  if (!url || !/^https?:$/.test(url.protocol) || url.origin === ARCHIVE) return [];
  return [`A/${url.host}${url.pathname}${url.search}`].filter(staysInArchive);
}

export function resolveReference({ href, from, base }: Reference): Destination {
  const plain = base === undefined ? plainPath(href, from) : undefined;
  if (plain !== undefined) return { paths: [plain], fragment: '' };
  const page = archiveUrl(from);
  const url = parse(href, baseOf(base, page));
  if (!url) return { paths: [], fragment: '' };
  const fragment = decodeLeniently(url.hash.slice(1));
  if (/^\s*(#|$)/.test(href)) return { paths: [from].filter(staysInArchive), fragment };
  const [, namespace = '', site] = CRAWLED_SITE.exec(from) ?? [];
  const crawled = namespace === 'A/' ? asCrawled({ href, from, base }) : [];
  if (url.href.startsWith(`${ARCHIVE}/`)) {
    const onSite = site && /^\s*\//.test(href) ? spellings(`${namespace}${site}/`, url) : [];
    return { paths: [...new Set([...crawled, ...onSite, ...spellings('', url)])], fragment };
  }
  if (url.protocol === 'mailto:' || /^zim:\/\/[^/]+\//.test(url.href))
    return { paths: [], fragment, outside: url.href };
  if (!/^https?:$/.test(url.protocol)) return { paths: [], fragment };
  const paths = site ? spellings(`${namespace}${url.host}/`, url) : [];
  return { paths: [...new Set([...crawled, ...paths])], fragment, outside: url.href };
}

/** An address that leads from any page to what this one leads to from its own. */
export function anchoredAddress({ href, from, base }: Reference): string {
  if (/^\s*(#|$|[a-z][\w+.-]*:|\/\/)/i.test(href)) return href;
  const [, namespace, site] = CRAWLED_SITE.exec(from) ?? [];
  const isOnSite = site && (namespace || /^\s*\//.test(href));
  const page = isOnSite ? `https://${from.slice(namespace?.length)}` : archiveUrl(from);
  return parse(href, baseOf(base, page))?.href ?? href;
}

/** A longer wait means a page that is there to be read. */
const LONGEST_REDIRECT_SECONDS = 5;

/** Where the `content` of a <meta http-equiv="refresh"> sends the reader at once. */
export function refreshTarget(content: string): string | undefined {
  const [, seconds, , href] =
    /^([\d.]+)\s*[;,]\s*(?:url\s*=\s*)?(["']?)(.+?)\2$/is.exec(content.trim()) ?? [];
  return Number(seconds) <= LONGEST_REDIRECT_SECONDS && !href!.startsWith('#') ? href : undefined;
}
