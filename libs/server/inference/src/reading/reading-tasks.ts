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
import { ArchiveCache } from '@postil/zim';
import { ArchivePool, openArchive } from '@postil/zim/node';

interface Source {
  location: string;
  version: string;
}

const cache = new ArchiveCache({ clusterBytes: 32 << 20 });
const archives = new ArchivePool<Documents>({ max: 64, unusedMs: 10 * 60_000 });

const open = ({ version, location }: Source): Promise<Documents> =>
  archives.get(`${version} ${location}`, {
    open: () => openArchive(location, { cache, attempts: 3, stallMs: 10_000 }),
    prepare: openCachedDocuments,
  });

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
