import { type Item, ZimError } from '@postil/zim';
import { pageText } from '../page-text';
import { parseQuery } from '../query';
import type { Hit } from '../results';
import { snippetCutter } from '../snippet';
import { indexWords } from '../words';
import { hasIndex, queryIndex, readIfOpen } from './libzim';
import { type ArchiveFile, archiveOf, pagesOf, textOf } from './open-archives';
import { scanArchive } from './scan';

const BATCH_PAGES = 200;
/** The database indexes a batch at full priority, and a note that is saved meanwhile may wait for its core. */
const BATCH_CHARACTERS = 1 << 17;
/** PostgreSQL's vector holds a megabyte, and this much text in any script stays below that. */
const MAX_PAGE_CHARACTERS = 100_000;

interface WordBatch {
  pages: { entry: number; title: string; text: string }[];
  /** Where the next batch starts, and where the last one ends. */
  next: number;
  total: number;
}

/** A page that cannot be read is still a hit, with no snippet. */
async function cutSnippets(
  file: ArchiveFile,
  query: string,
  paths: string[],
): Promise<Pick<Hit, 'snippet' | 'wordCount'>[]> {
  const cut = snippetCutter(parseQuery(query).words);
  const read = async (path: string): Promise<string> => {
    const html = readIfOpen(file, path);
    if (html !== undefined) return html;
    const archive = await archiveOf(file);
    const item = await archive.findItem(path);
    return item ? archive.readText(item) : '';
  };
  const snippets = [];
  for (const path of paths) {
    const page = await textOf(file, path, () => read(path)).catch(() => undefined);
    snippets.push({ snippet: page ? cut(page.text, page.folded) : [], wordCount: page?.wordCount });
  }
  return snippets;
}

/** Of a very long page, the start in full and each later word once. */
function shorten(words: string): string {
  if (words.length <= MAX_PAGE_CHARACTERS) return words;
  const cut = words.indexOf(' ', MAX_PAGE_CHARACTERS / 4);
  const later = [...new Set(words.slice(cut).split(' '))].join(' ');
  return (words.slice(0, cut) + later).slice(0, MAX_PAGE_CHARACTERS * 2);
}

/** The words of some pages, from the one at `from` in stored order. Damaged pages are passed over. */
async function readWords(file: ArchiveFile, from: number): Promise<WordBatch> {
  const archive = await archiveOf(file);
  const order = await pagesOf(archive);
  const pages: WordBatch['pages'] = [];
  let next = from;
  for (let size = 0; next < order.length && next < from + BATCH_PAGES && size < BATCH_CHARACTERS; next++) {
    try {
      const item = (await archive.entryAt(order[next]!)) as Item;
      const text = shorten(indexWords(pageText(await archive.readText(item))));
      if (text) pages.push({ entry: item.index, title: indexWords(item.title), text });
      size += text.length;
    } catch (error) {
      if (!(error instanceof RangeError || (error instanceof ZimError && error.kind === 'damaged')))
        throw error;
    }
  }
  return { pages, next, total: order.length };
}

export const tasks = { hasIndex, queryIndex, scanArchive, cutSnippets, readWords };
export type Tasks = typeof tasks;
