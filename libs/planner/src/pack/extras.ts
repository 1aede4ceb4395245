import { type Archive, encodePath, type Entry, entryOverhead, type ZimWriter } from '@postil/zim';
import { type Candidate, CONTENTS_PATH, resolveAll } from '../select/growth';

const MAX_LISTED = 2000;
const LISTED_BYTES = 20;
/** Reading a directory this small costs little, so its packs keep every alias, linked to or not. */
const SMALL_DIRECTORY = 10_000;
/** Past this, looking links up would read the whole directory anyway, so no more are remembered. */
export const MAX_MENTIONS = 250_000;

/** The room to keep for the list on the contents page. */
export const roomForExtras = (articles: number): number => Math.min(articles, MAX_LISTED) * LISTED_BYTES;

/** Adds the redirects to the pack's articles while they fit, first those that its pages link through. */
export async function addRedirects(
  archive: Archive,
  writer: ZimWriter,
  { mentions, articles, limit }: { mentions: Set<string>; articles: Candidate[]; limit: number },
): Promise<void> {
  const paths = new Map(articles.map(({ item }) => [item.index, item.path]));
  await writer.fits(0);
  const add = ({ path, title }: Entry, target: string | undefined): void => {
    const fits = writer.maxSize + entryOverhead(path, title) <= limit;
    if (target !== undefined && fits && !writer.has(path))
      writer.addRedirect({ path, title, target, front: true });
  };

  const linked = await archive.findEntries([...mentions].filter((path) => !writer.has(path)));
  const redirects = [...linked.values()]
    .filter(({ kind }) => kind === 'redirect')
    .sort((a, b) => a.index - b.index);
  (await resolveAll(archive, redirects)).forEach((item, at) =>
    add(redirects[at]!, item && paths.get(item.index)),
  );

  if (archive.header.entryCount > SMALL_DIRECTORY && mentions.size < MAX_MENTIONS) return;
  for await (const entry of archive.entries()) {
    if (entry.kind === 'redirect' && entry.path !== CONTENTS_PATH) add(entry, paths.get(entry.targetIndex));
  }
}

const escapeHtml = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Lists the most relevant articles, as many as there is room for. */
export async function addContentsPage(
  writer: ZimWriter,
  { title, articles, limit }: { title: string; articles: Candidate[]; limit: number },
): Promise<void> {
  for (let count = Math.min(MAX_LISTED, articles.length); ; count = Math.floor(count * 0.7)) {
    const content = contentsPage(title, articles.slice(0, count), articles.length);
    const page = { path: CONTENTS_PATH, title: 'Contents', mimeType: 'text/html', content, front: false };
    if (await writer.addIfFits([page], count === 0 ? Infinity : limit)) return;
  }
}

function contentsPage(title: string, listed: Candidate[], total: number): string {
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
