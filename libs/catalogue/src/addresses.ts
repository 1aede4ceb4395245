import { parseUrl } from '@postil/network';

/** An absolute http(s) address. Any other kind, such as `file:` or `javascript:`, is never followed or shown. */
export function webAddress(href: string | undefined, base?: string): string | undefined {
  const url = href?.trim() ? parseUrl(href.trim(), base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url.href : undefined;
}

export const isMetalinkAddress = (url: string): boolean => /\.meta4$/i.test(new URL(url).pathname);

function lastSegment(url: string): string {
  const segment = new URL(url).pathname.replace(/.*\//, '');
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** Whether a name tells which edition it is. */
export const hasDate = (name: string): boolean => /(^|\D)(19|20)\d\d-(0[1-9]|1[0-2])/.test(name);

/** The archive that an address names, less `.zim`. Undefined if it names none. */
export const archiveNameAt = (url: string): string | undefined =>
  /^(.+)\.zim(?:\.meta4)?$/is.exec(lastSegment(url))?.[1];

/** Leaves room for `.zim` and a suffix within the 255 bytes that file systems allow. */
const MAX_NAME_BYTES = 200;

/** Makes a stranger's name fit for a file: no folders, not hidden, and nothing that a FAT stick refuses. */
export function safeName(name: string): string {
  const letters = [...name.normalize('NFC').replace(/[\p{Cc}\p{Cs}/\\:*?"<>|]/gu, '_')].slice(
    0,
    MAX_NAME_BYTES,
  );
  while (new TextEncoder().encode(letters.join('')).length > MAX_NAME_BYTES) letters.pop();
  return letters.join('').replace(/^[.\s]+|\s+$/g, '') || 'archive';
}
