// The entry of a task process: parsing and ranking long articles would hold up every socket in the process.
import type { Documents, DocumentText } from '@postil/documents';
import { openCachedDocuments } from '@postil/documents/node';
import { serveTasks } from '@postil/heavy-work';
import {
  archiveCorpus,
  type Citation,
  type Question,
  readArticle,
  retrieve,
  type RetrieveOptions,
} from '@postil/retrieval';
import { type Archive, ArchiveCache } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { LRUCache } from 'lru-cache';

interface Source {
  location: string;
  version: string;
}

const MAX_OPEN_ARCHIVES = 64;
/** An open file keeps its room on the disk even once it is deleted. */
const UNUSED_MS = 10 * 60_000;
/** Questions that are still reading an archive get this long. */
const CLOSE_AFTER_MS = 60_000;

const cache = new ArchiveCache({ clusterBytes: 32 << 20 });
const archives = new LRUCache<string, Archive, string>({
  max: MAX_OPEN_ARCHIVES,
  ttl: UNUSED_MS,
  updateAgeOnGet: true,
  ignoreFetchAbort: true,
  fetchMethod: (_version, _stale, { context }) =>
    openArchive(context, { cache, attempts: 3, stallMs: 10_000 }),
  dispose: (archive) => void setTimeout(() => void archive.close(), CLOSE_AFTER_MS).unref(),
});
setInterval(() => archives.purgeStale(), CLOSE_AFTER_MS).unref();

const open = async ({ version, location }: Source): Promise<Documents> =>
  openCachedDocuments(await archives.forceFetch(`${version} ${location}`, { context: location }));

const tasks = {
  async read(source: Source, path: string): Promise<DocumentText | undefined> {
    return (await readArticle(await open(source), path))?.page;
  },

  async retrieve(
    source: Source,
    asked: Question,
    limit: number | undefined,
    search: (words: string, limit: number) => Promise<string[]>,
    embed: RetrieveOptions['embed'],
  ): Promise<Citation[]> {
    return retrieve(archiveCorpus(await open(source), search), asked, { limit, embed });
  },
};

export type ReadingTasks = typeof tasks;
serveTasks(tasks);
