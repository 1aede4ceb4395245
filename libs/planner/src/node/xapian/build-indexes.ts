import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import {
  decodeText,
  escapeHtml,
  isBookFile,
  isPage,
  kindOf,
  openDocuments,
  searchedParts,
  unlessUnreadable,
} from '@postil/documents';
import { type Archive, ArchiveCache, type Item, type NewItem } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { CONTENTS_PATH } from '../../select/growth';
import { PageList } from '../../select/page-list';
import { BatchIndexer } from './batch-indexer';
import type { Batch } from './libzim';
import { MergedIndex } from './merged-index';

const INDEX_PATHS = ['fulltext/xapian', 'title/xapian'];
const INDEX_TYPE = 'application/octet-stream+xapian';
/** A batch takes about three times its HTML on disk, and fifteen times in memory, so it is kept small. */
const BATCH = { share: 0.02, leastBytes: 256 << 10, mostBytes: 512 << 10, mostPages: 2000 };
/** The pack is read once, in order. */
const CACHE = { clusterBytes: 5 << 20, pageBytes: 1 << 20 };

const scratchIn = (folder: string): string => join(folder, 'index');

/** A half-made index is never taken up again. */
export const dropIndexScratch = (folder: string): Promise<void> =>
  rm(scratchIn(folder), { recursive: true, force: true });

export interface IndexSettings {
  language: string;
  folder: string;
  signal?: AbortSignal;
}

/**
 * libzim writes an index only into an archive of its own, by way of a database three times as large, so all at once it
 * would need several times the pack's size. It is given a few articles at a time, and their indexes are merged.
 * These name articles by path, so they hold in any archive with those paths.
 */
export async function buildIndexes(
  packFile: string,
  { language, folder, signal }: IndexSettings,
): Promise<(NewItem & { content: { size: number } })[]> {
  const scratch = scratchIn(folder);
  await mkdir(scratch);
  const indexes = INDEX_PATHS.map((path, at) => ({ path, merged: new MergedIndex(join(scratch, `${at}`)) }));
  const file = join(scratch, 'batch.zim');
  const pack = await openArchive(packFile, { cache: new ArchiveCache(CACHE) });
  const indexer = new BatchIndexer();
  try {
    for await (const pages of batchesOf(pack)) {
      await indexer.write({ file, language: language.split(',')[0]!, pages }, signal);
      const batch = await openArchive(file);
      try {
        for (const { path, merged } of indexes) {
          const entry = await batch.findInNamespace('X', path);
          if (entry?.kind === 'item') await merged.add(await batch.read(entry));
        }
      } finally {
        await batch.close();
      }
      await rm(file);
    }
  } finally {
    indexer.close();
    await pack.close();
  }

  const items = [];
  for (const { path, merged } of indexes.filter(({ merged }) => !merged.isEmpty))
    items.push({
      namespace: 'X' as const,
      path,
      mimeType: INDEX_TYPE,
      content: await merged.content(signal),
    });
  return items;
}

const isIndexed = (item: Item): boolean =>
  item.path !== CONTENTS_PATH && (isPage(item) || isBookFile(kindOf(item.mimeType, item.path)));

/** libzim indexes only HTML, and a book as a whole. A shelf is found by its title alone. */
async function contentOf(pack: Archive, item: Item): Promise<{ title: string; html: string } | undefined> {
  const documents = await openDocuments(pack);
  const document = await documents.of(item);
  if (document.kind === 'shelf' || document.path !== item.path) return undefined;
  const { kind, title } = document;
  if (kind === 'page') return { title, html: decodeText({ ...document, bytes: await document.read() }) };
  const paragraphs = (await searchedParts(documents, document)).map(
    ({ text }) => `<p>${escapeHtml(text)}</p>`,
  );
  return { title, html: `<html><body>${paragraphs.join('')}</body></html>` };
}

async function* batchesOf(pack: Archive): AsyncGenerator<Batch['pages']> {
  const list = new PageList();
  for await (const entry of pack.entries()) if (entry.kind === 'item' && isIndexed(entry)) list.push(entry);
  const { clusters, itemsIn } = list.byCluster(() => true);
  const limit = Math.min(BATCH.mostBytes, Math.max(BATCH.leastBytes, pack.source.size * BATCH.share));

  const pages: Batch['pages'] = [];
  let bytes = 0;
  for (const cluster of clusters) {
    for (const item of itemsIn(cluster)) {
      const { title = item.title, html = '' } = (await unlessUnreadable(contentOf(pack, item))) ?? {};
      if (pages.length === BATCH.mostPages || (bytes > 0 && bytes + html.length > limit)) {
        yield pages.splice(0);
        bytes = 0;
      }
      pages.push({ path: item.path, title, html });
      bytes += html.length;
    }
  }
  if (pages.length > 0) yield pages;
}
