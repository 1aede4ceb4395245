import { createStore } from '../../lib/store';
import type { OpenArchive } from './open-archive';
import type { PageCache } from './page-cache';
import { serverPageKey } from './server-archive';

const PREFIX = 'book:';

/** The page cache's group for a book that is kept offline. */
export const bookGroup = ({ summary }: OpenArchive, path: string): string =>
  PREFIX + serverPageKey(summary, path);
export const isKeptBook = (group: string): boolean => group.startsWith(PREFIX);

/** How far each book that is being fetched has got, by its group. The fetch goes on when the reader moves on. */
export const booksUnderWay = createStore<Record<string, number>>({});

export async function keepBook(pages: PageCache, archive: OpenArchive, path: string): Promise<void> {
  const group = bookGroup(archive, path);
  if (group in booksUnderWay.get()) return;
  const onProgress = (share: number): void => booksUnderWay.set({ ...booksUnderWay.get(), [group]: share });
  onProgress(0);
  try {
    const { keepPieces, readWhole } = await import('./whole-page');
    const pieces = readWhole(archive, path, { withBook: true, onProgress });
    await keepPieces(pages, group, pieces, (key) => serverPageKey(archive.summary, key));
  } finally {
    const { [group]: _done, ...others } = booksUnderWay.get();
    booksUnderWay.set(others);
  }
}
