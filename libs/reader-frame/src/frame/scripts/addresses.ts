import { archiveUrl } from '@postil/documents/core';
import type { Origin } from '../page/files';

/** The frame's real address, against which nothing but a fragment resolves. */
export const OWN_ADDRESS = 'about:srcdoc';

/** What the page's scripts take for its address. It names no real host. */
export function pageUrl({ from, base }: Origin): string {
  try {
    return new URL(base ?? '', archiveUrl(from)).href;
  } catch {
    return archiveUrl(from);
  }
}

/** Lets scripts work out addresses from the page's own, as they would on a server. */
export function giveAddress(origin: Origin): void {
  const base = pageUrl(origin);
  const standIn = (address: string | URL): string =>
    String(address).replace(new RegExp(`^(${OWN_ADDRESS}|null$)`), () => archiveUrl(origin.from));
  Object.defineProperty(Node.prototype, 'baseURI', { get: () => base });
  window.URL = new Proxy(URL, {
    construct: (target, [url, against]: [string, string?], made) =>
      Reflect.construct(target, against === undefined ? [url] : [url, standIn(against)], made) as URL,
  });
  window.Request = new Proxy(Request, {
    construct: (target, [input, options]: [RequestInfo | URL, RequestInit?], made) =>
      Reflect.construct(
        target,
        [input instanceof target ? input : new URL(input, base), options],
        made,
      ) as Request,
  });
}
