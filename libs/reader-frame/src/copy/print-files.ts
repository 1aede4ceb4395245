import { decodeText, type Reference, resolveReference } from '@postil/documents/core';
import pLimit from 'p-limit';
import type { ContentSource, Resource } from '../article-frame.types';
import { addressesOf } from '../frame/page/picture-addresses';
import type { PageCopy } from './page-copy';
import { parseRules, safeRules, underMedia } from './safe-styles';

const DEEPEST_IMPORT = 5;
const READS_AT_ONCE = 4;
const BYTES_AT_ONCE = 0x8000;
const SHEETS = 'style, link[rel~=stylesheet i][href]:not([rel~=alternate i])';

/** The style sheets and pictures that are at hand, by path. Printing from the browser's menu cannot wait for more. */
export interface PrintFiles {
  get(path: string): Resource | undefined;
  /** Where the browser can fetch a picture itself. */
  urlOf?(path: string): string | undefined;
}

const pathsOf = (reference: Reference): string[] => resolveReference(reference).paths;

function fileAt(reference: Reference, files: PrintFiles): Resource | undefined {
  for (const path of pathsOf(reference)) {
    const file = files.get(path);
    if (file) return file;
  }
  return undefined;
}

/** The page's styles, made safe. `onMissing` hears of each sheet that is not at hand. */
export function stylesOf(
  { page, origin }: PageCopy,
  files: PrintFiles,
  onMissing?: (sheet: Reference) => void,
): string {
  const seen = new Set<string>();
  const linked = (reference: Reference, depth: number): string => {
    const file = fileAt(reference, files);
    if (!file) onMissing?.(reference);
    if (!file || depth > DEEPEST_IMPORT || seen.has(file.path)) return '';
    seen.add(file.path);
    return safeRules(parseRules(decodeText(file), page), (href) =>
      linked({ from: file.path, href }, depth + 1),
    );
  };
  return [...page.querySelectorAll(SHEETS)]
    .map((sheet) => {
      const href = sheet.localName === 'link' && sheet.getAttribute('href');
      const css = href
        ? linked({ ...origin, href }, 0)
        : safeRules(parseRules(sheet.textContent, page), (href) => linked({ ...origin, href }, 1));
      return underMedia(sheet.getAttribute('media') ?? '', css);
    })
    .join('');
}

/** Each picture of a page, with the addresses that it may have, best first. */
export function picturesOf({ page }: PageCopy): [Element, string[]][] {
  return [...page.body.querySelectorAll('img, svg image')].map((picture) => [
    picture,
    picture instanceof HTMLImageElement
      ? addressesOf(picture)
      : [picture.getAttribute('href') ?? picture.getAttribute('xlink:href') ?? ''],
  ]);
}

/** Unlike a blob's, this address has no origin, and is loaded in time for a print that has already begun. */
function dataUrl({ bytes, mimeType }: Resource): string {
  let binary = '';
  for (let at = 0; at < bytes.length; at += BYTES_AT_ONCE)
    binary += String.fromCharCode(...bytes.subarray(at, at + BYTES_AT_ONCE));
  const isSvg = mimeType.includes('svg') || /^\s*<(svg|\?xml)/.test(binary.slice(0, 100));
  return `data:image/${isSvg ? 'svg+xml' : 'png'};base64,${btoa(binary)}`;
}

export function pictureUrl(addresses: string[], { origin }: PageCopy, files: PrintFiles): string | undefined {
  for (const href of addresses) {
    if (/^data:image\//i.test(href)) return href;
    const file = fileAt({ ...origin, href }, files);
    if (file) return dataUrl(file);
  }
  const [path] = addresses.length > 0 ? pathsOf({ ...origin, href: addresses[0]! }) : [];
  return path === undefined ? undefined : files.urlOf?.(path);
}

/** Reads a page's sheets and pictures into `files`. Returns how many pictures could not be read, as when offline. */
export async function gatherFiles(
  copy: PageCopy,
  source: ContentSource,
  files: Map<string, Resource | undefined>,
  signal: AbortSignal,
): Promise<number> {
  const limit = pLimit(READS_AT_ONCE);
  const readFirst = (paths: string[]): Promise<boolean> =>
    limit(async () => {
      for (const path of paths) {
        signal.throwIfAborted();
        if (!files.has(path)) files.set(path, await source.read(path));
        if (files.get(path)) break;
      }
    }).then(
      () => true,
      () => false,
    );
  // A sheet names its imports only once it has been read.
  for (let depth = 0, wanted: string[][] = [[]]; wanted.length > 0 && depth <= DEEPEST_IMPORT; depth++) {
    wanted = [];
    stylesOf(
      copy,
      files,
      (sheet) => pathsOf(sheet).some((path) => !files.has(path)) && wanted.push(pathsOf(sheet)),
    );
    if (!(await Promise.all(wanted.map(readFirst))).includes(true)) break;
  }
  const wereRead = await Promise.all(
    picturesOf(copy).map(([, addresses]) =>
      readFirst(addresses.flatMap((href) => pathsOf({ ...copy.origin, href }))),
    ),
  );
  signal.throwIfAborted();
  return wereRead.filter((wasRead) => !wasRead).length;
}
