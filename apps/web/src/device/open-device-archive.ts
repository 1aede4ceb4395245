import { Archive, ArchiveCache, findBacklinks, findPage, randomArticle, suggestTitles } from '@postil/zim';
import type { OpenArchive } from '../archives/open-archive';
import type { PageCache } from '../archives/page-cache';
import { t } from '../i18n';
import type { DeviceArchive } from './records';
import { sourceOf } from './sources';

/** Indexing a larger archive that is no pack would take a phone days. */
const MAX_INDEXED_ARTICLES = 100_000;

/** One bound for all archives, sized for a cheap phone. */
const cache = new ArchiveCache({ clusterBytes: 16 << 20, pageBytes: 4 << 20 });
/** By the shelf's own record, so an archive is opened afresh once its files have been chosen again. */
const opened = new WeakMap<DeviceArchive, Archive>();

export async function openStored(record: DeviceArchive): Promise<Archive> {
  const archive = opened.get(record) ?? (await Archive.open(await sourceOf(record), cache));
  opened.set(record, archive);
  return archive;
}

/** Where the page cache keeps what was fetched to stand beside an archive that lacks it. By name, so that it outlasts a widening. */
export const fetchedPagesGroup = ({ summary }: DeviceArchive): string => `pack:${summary.name}`;
export const fetchedPageKey = (record: DeviceArchive, path: string): string =>
  `${fetchedPagesGroup(record)}/${path}`;

export async function openDeviceArchive(record: DeviceArchive, pages: PageCache): Promise<OpenArchive> {
  const archive = await openStored(record);
  const fetched: OpenArchive['read'] = (path) => pages.get(fetchedPageKey(record, path));
  const isSearchable = record.pack !== undefined || record.summary.articleCount <= MAX_INDEXED_ARTICLES;
  return {
    summary: record.summary,
    archiveId: record.summary.id,
    async read(path) {
      const item = await findPage(archive, path);
      return item
        ? { path: item.path, mimeType: item.mimeType, bytes: await archive.read(item) }
        : fetched(path);
    },
    findPage: async (path) => ((await findPage(archive, path)) ?? (await fetched(path)))?.path,
    ...(isSearchable && {
      search: async (query, options) =>
        (await import('./full-text/search')).searchOnDevice(record, query, options),
    }),
    async backlinks(path) {
      const likely = await (await import('./full-text/search')).pagesMentioning(record, path);
      return (await findBacklinks(archive, path, { likely })) ?? { pages: [], complete: false };
    },
    suggest: (query) => suggestTitles(archive, query),
    async random() {
      const article = await randomArticle(archive);
      if (!article) throw new Error(t('This archive has no articles.'));
      return article;
    },
  };
}
