import { isUnreadable, readFullParts, type Scope } from '@postil/documents';
import type { Item } from '@postil/zim';
import { readExcerpts } from '../archive/read-hits';
import type { Excerpt } from '../excerpt';
import type { Hit } from '../results';
import { type ArchiveFile, documentsOf, entriesOf } from './open-archives';
import { readWords } from './read-words';
import { scanArchive } from './scan';
import { textOf } from './texts';

/** The entries of the PDFs and EPUBs. A scan of `scope` then finds its list made. */
async function listBooks(file: ArchiveFile, scope: Scope): Promise<number[]> {
  const { entries, firstBook } = await entriesOf(await documentsOf(file), scope);
  return [...entries.subarray(firstBook)];
}

/** Takes a book's text into the cache, or says why that cannot be done. */
async function readBook(file: ArchiveFile, entry: number): Promise<string | undefined> {
  const documents = await documentsOf(file);
  try {
    await readFullParts(documents, await documents.of((await documents.archive.entryAt(entry)) as Item));
    return undefined;
  } catch (error) {
    if (isUnreadable(error)) return (error as Error).message;
    throw error;
  }
}

export const tasks = {
  scanArchive,
  readWords,
  listBooks,
  readBook,
  // A page that cannot be read is still a hit, with no snippet.
  readExcerpts: (file: ArchiveFile, query: string, hits: Pick<Hit, 'path' | 'title'>[]): Promise<Excerpt[]> =>
    readExcerpts(query, hits, (path) => textOf(file, path).catch(() => undefined)),
};
export type Tasks = typeof tasks;
