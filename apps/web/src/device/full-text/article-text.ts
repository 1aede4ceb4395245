import { Article } from '@postil/retrieval';

/** What a reader would read on a page: no menus, and the headings only if asked for. */
export function articleText(html: Uint8Array, withHeadings: boolean): string {
  const article = new Article('', '', new TextDecoder().decode(html));
  const body = article.bodyWithin({ start: 0, end: article.text.length }).map((span) => article.plain(span));
  return [...(withHeadings ? article.headings.map(({ text }) => text) : []), ...body].join(' ');
}
