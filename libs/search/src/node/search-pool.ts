import { type PoolOptions, TaskPool } from '@postil/heavy-work';
import type { Archive } from '@postil/zim';
import type { ArchiveFile } from './open-archives';
import type { Tasks } from './tasks';

export interface Searchable {
  archive: Archive;
  /** The path or URL that `archive` was opened from. */
  location: string;
}

export const fileOf = ({ archive, location }: Searchable): ArchiveFile => ({
  location,
  stamp: `${archive.id}-${archive.source.size}`,
});

export type SearchPool = TaskPool<Tasks>;

/** For the tasks of tasks.ts. Its queue has no bound, since one search has a task for each archive: bound the searches. */
export const searchPool = (options: Partial<PoolOptions> = {}): SearchPool =>
  new TaskPool({
    script: new URL('./search-process.js', import.meta.url),
    atOnce: 3,
    waiting: Infinity,
    waitingEach: Infinity,
    timeMs: 30_000,
    // Listing the pages of the largest archives takes about a gigabyte.
    memoryMb: 3072,
    idleMs: 20_000,
    ...options,
  });
