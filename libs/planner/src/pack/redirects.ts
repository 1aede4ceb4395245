import { openDocuments } from '@postil/documents';
import {
  type Archive,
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

/** Reading a directory this small costs little, so its packs keep every alias, linked to or not. */
const SMALL_DIRECTORY = 10_000;
/** Past this, looking links up would read the whole directory anyway, so no more are remembered. */
export const MAX_MENTIONS = 250_000;
const BATCH_ENTRIES = 10_000;

interface Redirecting {
  mentions: TextSet;
  pages: PageList;
  limit: number;
  /** Called between batches. A wiki has millions of redirects, far too many for one checkpoint. */
  step(): Promise<unknown>;
}

/** Adds the redirects to the pack's articles while they fit, first those that its pages link through. */
export async function addRedirects(
  archive: Archive,
  writer: ZimWriter,
  { mentions, pages, limit, step }: Redirecting,
): Promise<void> {
  const pathOf = pages.pathFinder();
  await writer.fits(0);
  const add = ({ path, title }: Pick<Entry, 'path' | 'title'>, target: string | undefined): void => {
    if (target === undefined || !writer.has(target) || writer.has(path)) return;
    if (writer.maxSize + entryOverhead(path, title) <= limit)
      writer.addRedirect({ path, title, target, front: title !== '' });
  };

  // In order, so that each batch reads its own part of the directory.
  const order = sortNumbers(positionsUpTo(mentions.length), (a, b) => mentions.compare(a, b));
  for (let first = 0; first < order.length; first += BATCH_ENTRIES) {
    const paths = Array.from(order.subarray(first, first + BATCH_ENTRIES), (at) => mentions.at(at));
    const linked = await archive.findEntries(paths.filter((path) => !writer.has(path)));
    const redirects = [...linked.values()]
      .filter(({ kind }) => kind === 'redirect')
      .sort((a, b) => a.index - b.index);
    (await resolveAll(archive, redirects)).forEach((item, at) =>
      add(redirects[at]!, item && pathOf(item.index)),
    );
    for (const [path, item] of await (await openDocuments(archive)).aliases(paths))
      add({ path, title: '' }, pathOf(item.index));
    await step();
  }

  if (archive.header.entryCount > SMALL_DIRECTORY && mentions.length < MAX_MENTIONS) return;
  for await (const entry of archive.entries()) {
    if (entry.kind === 'redirect' && entry.path !== CONTENTS_PATH) add(entry, pathOf(entry.targetIndex));
    if ((entry.index + 1) % BATCH_ENTRIES === 0) await step();
  }
}
