import { archiveNameAt, hasDate, isMetalinkAddress, webAddress } from '@postil/catalogue';
import type { RequestOptions } from '@postil/network';
import { archiveNameOf } from '@postil/zim';
import { locateDownload } from './fetch-document';
import { get, sentWebPage, UNCOMPRESSED } from './get';

export interface DatedSource {
  source: string;
  /** The file name less `.zim`. */
  name: string;
}

const MAX_REDIRECTS = 20;

/**
 * The edition that a link with no date stands for today, by the first address on its way that has a date, or else by
 * the name that its metalink or its reply gives. Undefined if nothing tells.
 */
export async function datedSource(url: string, options: RequestOptions): Promise<DatedSource | undefined> {
  let found: DatedSource | undefined;
  // Later addresses are those of one mirror, so the redirects are followed one by one.
  async function follow(address: string, init: RequestInit, hops = 0): Promise<Response> {
    const response = await fetch(address, { ...init, redirect: 'manual' });
    const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
    const next = location && hops < MAX_REDIRECTS && webAddress(location, address);
    if (!next) return response;
    await response.body?.cancel();
    const name = archiveNameAt(next);
    if (!name || !hasDate(name)) return follow(next, init, hops + 1);
    // A query may be a signature, which runs out.
    found = { name, source: new URL(next).search ? url : next };
    return new Response();
  }

  const name = await givenName(url, { ...options, fetch: follow }).catch((error: unknown) =>
    found ? '' : Promise.reject(error),
  );
  return found ?? (hasDate(name) ? { name: archiveNameOf(name), source: url } : undefined);
}

async function givenName(url: string, options: RequestOptions): Promise<string> {
  if (isMetalinkAddress(url)) return (await locateDownload(url, options)).name ?? '';
  return get(url, { range: { start: 0, end: 1 }, headers: UNCOMPRESSED }, options, async (reply, host) => {
    if (reply.isWebPage) throw sentWebPage(host);
    return /filename="?([^";]+\.zim)\b/i.exec(reply.headers.get('content-disposition') ?? '')?.[1] ?? '';
  });
}
