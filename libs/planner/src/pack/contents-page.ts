import { escapeHtml } from '@postil/documents';
import { encodePath, type ZimWriter } from '@postil/zim';
import { CONTENTS_PATH } from '../select/growth';
import type { PageList } from '../select/page-list';

const MAX_LISTED = 2000;
const LISTED_BYTES = 20;

type Listed = ReturnType<PageList['at']>;

/** The room to keep for the list on the contents page. */
export const contentsListBytes = (articles: number): number => Math.min(articles, MAX_LISTED) * LISTED_BYTES;

/** Lists the most relevant articles, as many as there is room for. */
export async function addContentsPage(
  writer: ZimWriter,
  { title, pages, total, limit }: { title: string; pages: PageList; total: number; limit: number },
): Promise<void> {
  const articles: Listed[] = [];
  for (let position = 0; position < pages.length && articles.length < MAX_LISTED; position++) {
    const page = pages.at(position);
    if (writer.has(page.item.path)) articles.push(page);
  }
  for (let count = articles.length; ; count = Math.floor(count * 0.7)) {
    const content = contentsPage(title, articles.slice(0, count), total);
    const page = { path: CONTENTS_PATH, title: 'Contents', mimeType: 'text/html', content, front: false };
    if (await writer.addIfFits([page], count === 0 ? Infinity : limit)) return;
  }
}

function contentsPage(title: string, listed: Listed[], total: number): string {
  const sections = [...new Set(listed.map(({ depth }) => depth))].map((depth) => {
    const links = listed
      .filter((page) => page.depth === depth)
      .map(({ item }) => item)
      .sort((a, b) => a.title.localeCompare(b.title, 'en'))
      .map(
        (item) => `<li><a href="./${encodePath(item.path)}" dir="auto">${escapeHtml(item.title)}</a></li>`,
      );
    const heading = depth === 0 ? 'Topics' : `${depth} ${depth === 1 ? 'step' : 'steps'} further`;
    return `<h2 id="depth-${depth}">${heading}</h2><ul>${links.join('')}</ul>`;
  });
  const rest =
    listed.length < total
      ? ` The first ${listed.length} are listed here; search by title for the others.`
      : '';
  return (
    '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">' +
    `<title>Contents</title></head><body><h1 dir="auto">${escapeHtml(title)}</h1>` +
    `<p>This pack holds ${total} ${total === 1 ? 'article' : 'articles'} of a larger archive.${rest}</p>${sections.join('')}</body></html>`
  );
}
