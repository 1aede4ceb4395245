import { type HttpOptions, ZimError } from '@postil/zim';

const MAX_REDIRECTS = 20;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);

export const originsOf = (urls: string[]): string[] =>
  urls.flatMap((url) => URL.parse(url)?.origin ?? []).filter((origin) => origin !== 'null');

/** A host's subdomains are its owner's too, and a publisher's load balancer is often one. */
const isWithin = (url: URL, { protocol, host }: URL): boolean =>
  url.protocol === protocol && (url.host === host || url.host.endsWith(`.${host}`));

/** A `fetch` that follows redirects itself, so that no request at all is sent outside `origins`. */
export function confinedFetch(origins: string[] | undefined): NonNullable<HttpOptions['fetch']> {
  if (!origins) return fetch;
  return async (first, init) => {
    let url = new URL(first);
    const refusal = (reason: string): ZimError => new ZimError('unreachable', 'The archive', reason);
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      if (!origins.some((origin) => isWithin(url, new URL(origin)))) {
        throw refusal(`is redirected to ${url.host}, which only an admin may fetch from`);
      }
      const response = await fetch(url, { ...init, redirect: 'manual' });
      const next = REDIRECTS.has(response.status) && response.headers.get('location');
      if (!next) return response;
      await response.body?.cancel();
      url = new URL(next, url);
    }
    throw refusal('is redirected in a loop');
  };
}
