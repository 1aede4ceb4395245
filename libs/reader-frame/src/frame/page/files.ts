import type { Resource } from '../../article-frame.types';
import type { Reference } from '../../messages';
import { ask } from '../host';
import { pageSignal } from '../page-lifetime';

/** Where a page or style sheet stands, for the addresses in it. */
export type Origin = Omit<Reference, 'href'>;

const urls = new Map<string, Promise<string | null | undefined>>();

export const isSelfContained = (href: string): boolean => /^\s*(data|blob):/i.test(href);

export const readFile = (href: string, origin: Origin): Promise<Resource | null | undefined> =>
  ask('read', { reference: { ...origin, href } });

export const blobUrl = (content: Uint8Array | string, type: string): string =>
  URL.createObjectURL(new Blob([content as BlobPart], { type }));

/** The files that style sheets name stay, as the sheets may. */
export function releaseFilesWithPage({ from }: Origin): void {
  pageSignal().addEventListener('abort', () => {
    for (const [key, url] of urls) {
      if (!key.startsWith(`${from}\n`)) continue;
      urls.delete(key);
      void url.then((address) => address && URL.revokeObjectURL(address.replace(/#.*/, '')));
    }
  });
}

/** An address that the frame may load, for one in the archive. It lasts as long as the page. Null if there is no such entry. */
export function fileUrl(href: string, origin: Origin): Promise<string | null | undefined> {
  if (isSelfContained(href)) return Promise.resolve(href);
  const key = `${origin.from}\n${href}`;
  if (!urls.has(key)) {
    const url = readFile(href, origin).then((file) => {
      // One that could not be read is asked for again.
      if (file === undefined) urls.delete(key);
      if (!file) return file;
      // Browsers sniff every kind of picture but SVG, which scrapers sometimes mislabel.
      const isSvg = /^\s*<(svg|\?xml[^]*<svg)/.test(new TextDecoder().decode(file.bytes.subarray(0, 512)));
      const fragment = /#[\w=,.:-]+$/.exec(href)?.[0] ?? '';
      return blobUrl(file.bytes, isSvg ? 'image/svg+xml' : file.mimeType) + fragment;
    });
    urls.set(key, url);
  }
  return urls.get(key)!;
}
