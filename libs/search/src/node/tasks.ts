import { isUnreadable, readFullParts, type Scope } from '@postil/documents';
import type { Item } from '@postil/zim';
import { parseQuery } from '../query';
import type { Hit } from '../results';
import { snippetCutter } from '../snippet';
import { hasIndex, queryIndex } from './libzim';
import { type ArchiveFile, documentsOf, entriesOf } from './open-archives';
import { readWords } from './read-words';
import { scanArchive } from './scan';
import { textOf } from './texts';

/** A page that cannot be read is still a hit, with no snippet. */
async function cutSnippets(
  file: ArchiveFile,
  query: string,
  paths: string[],
): Promise<Pick<Hit, 'snippet' | 'wordCount'>[]> {
  const cut = snippetCutter(parseQuery(query).words);
  const snippets = [];
  for (const path of paths) {
    const page = await textOf(file, path).catch(() => undefined);
    snippets.push({ snippet: page ? cut(page.text, page.folded) : [], wordCount: page?.wordCount });
  }
  return snippets;
}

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

export const tasks = { hasIndex, queryIndex, scanArchive, cutSnippets, readWords, listBooks, readBook };
export type Tasks = typeof tasks;
