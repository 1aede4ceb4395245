import { decodeText } from '@postil/saved-text';
import { Parser } from 'htmlparser2';
import { type Destination, refreshTarget, resolveReference } from './references';

/** The tag stands in the head of a page that has little else. */
const REACH_BYTES = 8192;

/** Where a page leads, if it does no more than send the reader on. */
export function stubTarget(path: string, mimeType: string, bytes: Uint8Array): Destination | undefined {
  const start = bytes.subarray(0, REACH_BYTES);
  if (!/http-equiv\s*=\s*["']?refresh/i.test(decodeText({ bytes: start, mimeType }))) return undefined;
  let href: string | undefined;
  let base: string | undefined;
  let isFallback = false;
  new Parser({
    onopentag(tag, attributes) {
      if (tag === 'noscript') isFallback = true;
      else if (tag === 'base') base ??= attributes.href;
      else if (tag === 'meta' && !isFallback && attributes['http-equiv']?.toLowerCase() === 'refresh')
        href ??= refreshTarget(attributes.content ?? '');
    },
    onclosetag: (tag) => void (isFallback &&= tag !== 'noscript'),
  }).end(decodeText({ bytes, mimeType }).slice(0, REACH_BYTES));
  return href === undefined ? undefined : resolveReference({ href, from: path, base });
}
