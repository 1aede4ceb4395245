import { pageOfShelf } from '@postil/documents/core';
import { t } from '../../i18n';
import {
  bookKey,
  keptDocument,
  keptJson,
  keptRange,
  partsKey,
  SHELF_PAGE_LENGTH,
} from '../archives/cache-entries';
import type { OpenArchive } from '../archives/open-archive';
import type { PageCache } from '../archives/page-cache';
import { fetchedPaths, withFetchedTitles } from './fetched-pages';
import { type DeviceArchive, fetchedPageKey } from './records';

export async function openDeviceArchive(record: DeviceArchive, pages: PageCache): Promise<OpenArchive> {
  const [documents, { readResource }] = await Promise.all([
    import('./full-text/device-documents').then(({ documentsOf }) => documentsOf(record)),
    import('@postil/documents/open'),
  ]);
  const fetched: OpenArchive['read'] = (path) => pages.get(fetchedPageKey(record, path));
  const archive: OpenArchive = {
    summary: record.summary,
    archiveId: record.summary.id,
    libraryId: record.libraryId,
    async read(path) {
      const document = await documents.find(path);
      return document ? readResource(document) : keptDocument(fetched, path);
    },
    async readRange(path, start, end) {
      const bytes = await documents.storedBytes(path);
      return bytes ? bytes.read(start, end - start) : keptRange(fetched, path, start, end);
    },
    async parts(path) {
      const document = await documents.find(path);
      if (!document) return keptJson(await fetched(partsKey(path))) ?? [];
      const { readParts } = await import('@postil/documents');
      const parts = [];
      for await (const part of readParts(documents, document)) parts.push(part);
      return parts;
    },
    book: async (path) => (await documents.book(path)) ?? keptJson(await fetched(bookKey(path))),
    shelf: async (query, start) => pageOfShelf(await documents.shelf(), query, start, SHELF_PAGE_LENGTH),
    findPage: async (path) => ((await documents.find(path)) ?? (await keptDocument(fetched, path)))?.path,
    search: async (query, options) =>
      (await import('./full-text/search')).searchOnDevice(record, archive, query, options),
    async backlinks(path) {
      const likely = await (await import('./full-text/search')).pagesMentioning(record, path);
      const { findBacklinks } = await import('@postil/documents');
      return (await findBacklinks(documents, path, { likely })) ?? { pages: [], complete: false };
    },
    suggest: async (query) =>
      withFetchedTitles(
        await documents.suggest(query),
        await fetchedPaths(record, documents),
        fetched,
        query,
      ),
    async random() {
      const article = await documents.random();
      if (!article) throw new Error(t('This archive has no articles.'));
      return article;
    },
  };
  return archive;
}
