import { decodeText, isPage } from '@postil/documents';
import { type Archive, compress, concatBytes, entryOverhead } from '@postil/zim';
import { isCategory } from '../select/category';
import type { IndexSize } from './index-size';
import { sum } from './statistics';
import type { PageFacts } from './page-facts';

/** A zstd block can be unpacked only whole, and one of prose takes about 45 kB. */
const PEEK_BYTES = 64 << 10;
const LONGER_PEEK_BYTES = 192 << 10;
const MAX_PAGES = 500;
const ENTRIES_TRIED = 16;

const textOf = (bytes: Uint8Array): string => decodeText({ bytes, mimeType: '' });
const looksLikePage = (content: Uint8Array): boolean =>
  /<(!doctype )?html/i.test(textOf(content.subarray(0, 200)));

/**
 * The sizes of some ordinary pages, for a fraction of what one cluster costs: those at the start of a cluster. They are
 * nameless, so each goes by the name of the article that led to them.
 */
export async function sampleTypicalPages(archive: Archive, indexSize?: IndexSize): Promise<PageFacts[]> {
  // Every search of the directory starts in its middle, so that part of it is here already.
  const { entryCount } = archive.header;
  const middle = Math.floor(entryCount / 2);
  for (let index = middle; index < Math.min(entryCount, middle + ENTRIES_TRIED); index++) {
    const item = await archive.entryAt(index);
    if (item.kind !== 'item' || !isPage(item) || isCategory(item)) continue;
    let start = await archive.peekCluster(item.cluster, PEEK_BYTES);
    if (start.contents.length === 0) start = await archive.peekCluster(item.cluster, LONGER_PEEK_BYTES);
    const pages = start.contents.filter(looksLikePage);
    // The items that were not seen are taken for pages only if all that were seen are.
    const isAllPages = pages.length > 0 && pages.length === start.contents.length;
    const sizes = isAllPages ? start.sizes.slice(0, MAX_PAGES) : pages.map(({ length }) => length);
    const rawBytes = sum(pages.map(({ length }) => length));
    const ratio = (await compress(concatBytes(pages))).length / rawBytes;
    const costs = pages.flatMap((page) => indexSize?.learn(item, textOf(page)) ?? []);
    const occurrencesPerByte = sum(costs.map(({ occurrences }) => occurrences)) / rawBytes;
    return sizes.map((length) => ({
      item,
      rawBytes: length,
      packedBytes: Math.ceil(length * ratio) + entryOverhead(item.path, item.title),
      assets: [],
      hasMedia: false,
      mentionCount: 0,
      index: costs[0] && { ...costs[0], occurrences: length * occurrencesPerByte },
    }));
  }
  return [];
}
