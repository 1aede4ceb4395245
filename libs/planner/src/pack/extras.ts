import {
  type Archive,
  encodePath,
  type Entry,
  entryOverhead,
  positionsUpTo,
  sortNumbers,
  type TextSet,
  type ZimWriter,
} from '@postil/zim';
import { CONTENTS_PATH } from '../select/growth';
import type { PageList } from '../select/page-list';
import { resolveAll } from '../select/resolve-all';

const MAX_LISTED = 2000;
const LISTED_BYTES = 20;
/** Reading a directory this small costs little, so its packs keep every alias, linked to or not. */
const SMALL_DIRECTORY = 10_000;
/** Past this, looking links up would read the whole directory anyway, so no more are remembered. */
export const MAX_MENTIONS = 250_000;
const MENTIONS_PER_BATCH = 10_000;

type Listed = ReturnType<PageList['at']>;

/** The room to keep for the list on the contents page. */
export const roomForExtras = (articles: number): number => Math.min(articles, MAX_LISTED) * LISTED_BYTES;

/** Adds the redirects to the pack's articles while they fit, first those that its pages link through. */
export async function addRedirects(
  archive: Archive,
  writer: ZimWriter,
  { mentions, pages, limit }: { mentions: TextSet; pages: PageList; limit: number },
): Promise<void> {
  const pathOf = pages.pathFinder();
  await writer.fits(0);
  const add = ({ path, title }: Entry, target: string | undefined): void => {
    if (target === undefined || !writer.has(target) || writer.has(path)) return;
    if (writer.maxSize + entryOverhead(path, title) <= limit)
      writer.addRedirect({ path, title, target, front: true });
  };

  // In order, so that each batch reads its own part of the directory.
  const order = sortNumbers(positionsUpTo(mentions.length), (a, b) => mentions.compare(a, b));
  for (let first = 0; first < order.length; first += MENTIONS_PER_BATCH) {
    const paths = Array.from(order.subarray(first, first + MENTIONS_PER_BATCH), (at) => mentions.at(at));
    const linked = await archive.findEntries(paths.filter((path) => !writer.has(path)));
    const redirects = [...linked.values()]
      .filter(({ kind }) => kind === 'redirect')
      .sort((a, b) => a.index - b.index);
    (await resolveAll(archive, redirects)).forEach((item, at) =>
      add(redirects[at]!, item && pathOf(item.index)),
    );
  }

  if (archive.header.entryCount > SMALL_DIRECTORY && mentions.length < MAX_MENTIONS) return;
  for await (const entry of archive.entries()) {
    if (entry.kind === 'redirect' && entry.path !== CONTENTS_PATH) add(entry, pathOf(entry.targetIndex));
  }
}

const escapeHtml = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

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
