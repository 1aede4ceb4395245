import { type Archive, ArchiveCache, isHtml } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { LRUCache } from 'lru-cache';
import { foldInPlace } from '../find-words';
import { pageText } from '../page-text';

/** An archive, as one process names it to another. */
export interface ArchiveFile {
  location: string;
  /** Differs once another archive lies at the location. */
  stamp: string;
}

export interface PageText {
  text: string;
  folded: string;
  wordCount: number;
}

const MAX_OPEN_ARCHIVES = 256;
const TEXT_CACHE_CHARACTERS = 8 << 20;

export const keyOf = ({ location, stamp }: ArchiveFile): string => `${stamp}:${location}`;

const cache = new ArchiveCache({ clusterBytes: 32 << 20 });
const archives = new LRUCache<string, Archive>({
  max: MAX_OPEN_ARCHIVES,
  dispose: (archive) => void archive.close(),
});
const texts = new LRUCache<string, PageText>({
  maxSize: TEXT_CACHE_CHARACTERS,
  sizeCalculation: ({ text }) => text.length + 100,
});
const orders = new WeakMap<Archive, Uint32Array>();

export async function archiveOf(file: ArchiveFile): Promise<Archive> {
  const archive = archives.get(keyOf(file)) ?? (await openArchive(file.location, { cache }));
  archives.set(keyOf(file), archive);
  return archive;
}

export async function textOf(
  file: ArchiveFile,
  path: string,
  html: () => Promise<string>,
): Promise<PageText> {
  const key = `${keyOf(file)}\0${path}`;
  let page = texts.get(key);
  if (!page) {
    const text = pageText(await html());
    page = { text, folded: foldInPlace(text), wordCount: text.match(/\S+/g)?.length ?? 0 };
    texts.set(key, page);
  }
  return page;
}

/** The indexes of the HTML pages, in the order that unpacks each cluster once. */
export async function pagesOf(archive: Archive): Promise<Uint32Array> {
  let order = orders.get(archive);
  if (!order) {
    const pages: { index: number; cluster: number; blob: number }[] = [];
    for await (const entry of archive.entries()) {
      if (entry.kind === 'item' && isHtml(entry))
        pages.push({ index: entry.index, cluster: entry.cluster, blob: entry.blob });
    }
    order = Uint32Array.from(
      pages.sort((a, b) => a.cluster - b.cluster || a.blob - b.blob),
      ({ index }) => index,
    );
    orders.set(archive, order);
  }
  return order;
}
