import { viewOf } from '../bytes';
import { TITLE_LIST_V1 } from '../format/cluster';
import type { Header } from '../format/header';
import type { Extent } from './clusters';
import type { Entry, Item } from './entry';
import type { Pages } from './pages';

export interface TitleList {
  /** `v1` lists only articles. The others may list any entry, and `none` is in path order. */
  readonly kind: 'v1' | 'v0' | 'none';
  readonly length: number;
  at(position: number): Promise<Entry>;
}

/** What a title list needs of its archive. */
interface Listed {
  header: Header;
  hasNewNamespaces: boolean;
  entryAt(index: number): Promise<Entry>;
  findInNamespace(namespace: string, path: string): Promise<Entry | undefined>;
  extentOf(item: Item): Promise<Extent | undefined>;
  range(namespace: string): Promise<{ start: number; end: number }>;
}

export async function openTitleList(archive: Listed, pages: Pages): Promise<TitleList> {
  const over = (
    kind: TitleList['kind'],
    length: number,
    read: (at: number) => Promise<Uint8Array>,
  ): TitleList => ({
    kind,
    length,
    at: async (position) => archive.entryAt(viewOf(await read(position * 4)).getUint32(0, true)),
  });

  const listing = await archive.findInNamespace(TITLE_LIST_V1[0]!, TITLE_LIST_V1.slice(1));
  // As in libzim, a compressed listing is ignored. An empty one means that the scraper marked no articles.
  const extent = listing?.kind === 'item' ? await archive.extentOf(listing) : undefined;
  if (extent?.length)
    return over('v1', Math.floor(extent.length / 4), (at) => pages.read(extent.offset + at, 4));

  // The v0 list is sorted by namespace first, so a namespace has the same places in it as in the directory.
  const { start, end } = await archive.range(archive.hasNewNamespaces ? 'C' : 'A');
  const length = Math.max(0, end - start);
  const { titleListAt } = archive.header;
  if (titleListAt !== undefined)
    return over('v0', length, (at) => pages.read(titleListAt + start * 4 + at, 4));
  return { kind: 'none', length, at: (position) => archive.entryAt(start + position) };
}
