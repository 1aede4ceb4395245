import { decodePart, workNamed } from '../source';

/** A page as a file names it. `work` is absent for a page of the web. */
export interface Source {
  work?: string;
  path: string;
  fragment?: string;
}

/** All that a work has been called. */
export type NamesOf = (work: string) => string[];

/** One way to read an address: as this page, if `isOf` a work. */
interface Reading {
  isOf(work: string): boolean;
  path: string;
  fragment?: string;
}

/** No browser keeps a longer one. */
const LONGEST_ADDRESS = 8192;
/** The Wayback Machine and Hypothesis's proxy put theirs before a page's own address. */
const WRAPPER = /^https?:\/\/(web\.archive\.org\/web\/\w+|via\.hypothes\.is)\/(?=https?:\/\/)/i;
const TRACKER =
  /^((utm|mtm|pk|mc)_\w+|(fb|g|d|ms|y|tw|tt)clid|[gw]braid|igshid|srsltid|mkt_tok|_ga|_gl|_hsenc|_hsmi|wprov)(=|$)/i;
/** Kiwix's apps for Android, old and new, for desktops and for Apple's devices. None names the work. */
const KIWIX_APP =
  /^(?:https?:\/\/kiwix\.app|content:\/\/org\.kiwix\.[\w.]+|zim:\/\/[\da-f-]{36}\.zim|kiwix:\/\/[^/]+)\/([^?#]*)[^#]*(?:#(.*))?$/is;
const ZIM = /^zim:\/\/([^/#]*)\/?([^#]*)(?:#(.*))?$/is;
const WEB = /^(?:https?|(?:moz|chrome)-extension):\/\/([^/?#]*)([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;
const WIKIMEDIA = /^([a-z-]+)\.(?:m\.)?(wik[a-z]+)\.org$/;
const STACK_EXCHANGE =
  /(^|\.)((stackexchange|stackoverflow|superuser|serverfault|askubuntu|stackapps)\.com|mathoverflow\.net)$/;
/** A server may be under a few folders of its site. */
const DEEPEST_ARCHIVE = 5;

/** Less what does not change the page: a wrapper, tracking parameters, and the words that a browser is to light. */
function plainAddress(address: string): string {
  if (address.length > LONGEST_ADDRESS) return address;
  const [, page, query, fragment = ''] = /^([^?#]*)(?:\?([^#]*))?(#.*)?$/s.exec(
    address.replace(WRAPPER, ''),
  )!;
  const kept = query?.split('&').filter((parameter) => !TRACKER.test(parameter)) ?? [];
  return page + (kept.length > 0 ? `?${kept.join('&')}` : '') + fragment.replace(/:~:.*/s, '');
}

function inFolders(path: string, fragment?: string): Reading[] {
  const folders = path.split('/');
  return folders.slice(0, Math.min(DEEPEST_ARCHIVE + 1, folders.length - 1)).flatMap((folder, at) => {
    // A crawled site may have a folder that is named like its archive, but not with Kiwix's underscores.
    const isArchive =
      /^(content|read)$/.test(folders[at - 1] ?? '') || folders[at + 1] === 'A' || /_|\.zim$/.test(folder);
    if (!isArchive) return [];
    const named = workNamed(decodePart(folder));
    return { isOf: (work) => work === named, path: decodePart(folders.slice(at + 1).join('/')), fragment };
  });
}

/** kiwix-serve has `/content/NAME/` and `/viewer#NAME/`, and once had `/NAME/`, as Kiwix JS does. Postil has `/read/NAME/`. */
function onServer(path: string, fragment = ''): Reading[] {
  if (path.endsWith('/viewer')) {
    const [, inner, mark] = /^([^?#]*)[^#]*(?:#(.*))?$/s.exec(fragment)!;
    return inFolders(`/content/${inner}`, mark);
  }
  return inFolders(path, fragment);
}

/** A permalink may give only a number. Then the page's `title`, as "Bee - Wikipedia", names the article. */
function articleAt(path: string, query: string, title = ''): string | undefined {
  const parameters = new URLSearchParams(query);
  const inPath = /^\/(?:wiki|[a-z]{2}(?:-[a-z]+)?)\/(.+)/s.exec(path)?.[1];
  const named = inPath ? decodePart(inPath) : parameters.get('title')?.replaceAll(' ', '_');
  const isNumbered = named
    ? /^[^:/]+:\w*(link|diff)\/\d+$/i.test(named)
    : parameters.has('oldid') || parameters.has('curid');
  return isNumbered ? /^(.+) [-–—] /s.exec(title.slice(0, 500))?.[1]!.replaceAll(' ', '_') : named;
}

function readingsOf(address: string, title?: string): Reading[] {
  if (address.length > LONGEST_ADDRESS) return [];
  const [, host = '', path = '', query = '', fragment] = WEB.exec(address) ?? [];
  const site = host.toLowerCase();
  const [, language, project] = WIKIMEDIA.exec(site) ?? [];
  if (project) {
    const article = articleAt(path, query, title);
    const start = `${project}_${language === 'simple' ? 'en_simple' : language}_`;
    const isOf = (work: string): boolean =>
      `${work}_`.replace('_en-simple_', '_en_simple_').startsWith(start);
    return article ? [{ isOf, path: article, fragment }] : [];
  }
  // What follows the number is the sharer's id in a short link, and else the title and perhaps an answer's number.
  const question = STACK_EXCHANGE.test(site) && /^\/(?:q\/(\d+)|questions\/(\d+(?:\/[^/]+)?))/.exec(path);
  if (!question) return onServer(path, fragment);
  return [
    {
      isOf: (work) => work.startsWith(`${site}_`),
      path: `questions/${decodePart(question[1] ?? question[2]!)}`,
    },
  ];
}

/**
 * An address is a page of `work` when it leads into a Kiwix app, to a server's copy of it, or to the site that was archived.
 * It may do so under any of the work's `names`, and keeps that one.
 */
export function readSource(
  iri: string,
  work: string | undefined,
  names: string[] = [],
  title?: string,
): Source {
  const page = (of: string, { path, fragment }: Omit<Reading, 'isOf'>): Source => ({
    work: of,
    path,
    fragment: fragment ? decodePart(fragment) : undefined,
  });
  const address = plainAddress(iri.trim());
  const [, inApp, mark] = KIWIX_APP.exec(address) ?? [];
  if (inApp !== undefined) return page(work ?? '', { path: decodePart(inApp), fragment: mark });
  const ours = work ? [work, ...names] : [];
  const zim = ZIM.exec(address);
  if (zim) {
    const named = decodePart(zim[1]!);
    const name = ours.find((each) => named === '' || workNamed(named) === each);
    return page(name ?? named, { path: decodePart(zim[2]!), fragment: zim[3] });
  }
  for (const reading of work ? readingsOf(address, title) : []) {
    const name = ours.find((each) => reading.isOf(each));
    if (name) return page(name, reading);
  }
  return { path: address.replace(/#.*/s, '') };
}

/** The one of `works` that a web address belongs to, if that is plain. A whole wiki wins over selections from it. */
export function workAt(
  address: string,
  works: string[],
  namesOf: NamesOf = () => [],
  title?: string,
): string | undefined {
  const plain = plainAddress(address);
  const readings = readingsOf(plain, title);
  // A crawl is named after its site.
  const site = `${WEB.exec(plain)?.[1]!.replace(/^www\./, '')}_`;
  const fits = (name: string): boolean =>
    readings.some(({ isOf }) => isOf(name)) || name.replace(/^www\./, '').startsWith(site);
  const fitting = works.filter((work) => fits(work) || namesOf(work).some(fits));
  const [only, another] =
    fitting.length > 1 ? fitting.filter((work) => /^[^_]+_[^_]+_all$/.test(work)) : fitting;
  return another === undefined ? only : undefined;
}
