export const KIWIX_CATALOGUE = 'https://opds.library.kiwix.org/catalog/v2/root.xml';

/** Kiwix's library under the names that people know. Only `opds.` serves the catalogue without a redirect. */
const KIWIX_LIBRARY = /^https?:\/\/(?:(?:opds|browse)\.)?library\.kiwix\.org\/(?:catalog\b\/?)?/;

/** Today's address for one in Kiwix's library: the same feed, or the whole catalogue for a page. Any other is kept. */
export function atKiwixToday(url: string): string {
  if (!KIWIX_LIBRARY.test(url)) return url;
  const feed = url.replace(KIWIX_LIBRARY, '');
  return /^v2\/\w/.test(feed) || url.includes('/catalog/search')
    ? new URL(`/catalog/${feed}`, KIWIX_CATALOGUE).href
    : KIWIX_CATALOGUE;
}
