import { hasBooks, type Scope } from '@postil/documents';
import { SERVER } from '@postil/heavy-work';
import { withBookHits } from '../merge';
import { type Hits, type SearchOptions, withDefaults } from '../results';
import { MAX_LISTED_ENTRIES } from './scan';
import type { SearchPool } from './search-pool';
import { fileOf, type Searchable, type XapianSearch } from './xapian-search';

const SCAN_MS = 15_000;
/** Room for the page that is being read when a scan's time is up. */
const SCAN_GRACE_MS = 60_000;
/** No further book is begun after this long. Those that were read are kept, so the next search gets further. */
const BOOKS_MS = 60_000;
/** For one PDF or EPUB. */
export const BOOK_MS = 600_000;

interface ReadBooks {
  books: number[];
  partial: boolean;
  unread: string[];
}

/** Each in a task of its own, so that one which ends its process costs no other. */
async function readBooks(
  processes: SearchPool,
  source: Searchable,
  scope: Scope,
  maxMs: number,
): Promise<ReadBooks> {
  const { archive } = source;
  const read: ReadBooks = { books: [], partial: false, unread: [] };
  if (!(await hasBooks(archive))) return read;
  if (maxMs < Infinity && archive.header.entryCount > MAX_LISTED_ENTRIES) return { ...read, partial: true };
  const deadline = performance.now() + maxMs;
  for (const entry of await processes.run(
    SERVER,
    'listBooks',
    [fileOf(source), scope],
    maxMs + SCAN_GRACE_MS,
  )) {
    if (performance.now() > deadline) return { ...read, partial: true };
    const problem = await processes
      .run(SERVER, 'readBook', [fileOf(source), entry], BOOK_MS)
      .catch(
        async (error: Error) => `${(await archive.entryAt(entry)).path} could not be read: ${error.message}`,
      );
    if (problem) read.unread.push(problem);
    else read.books.push(entry);
  }
  return read;
}

/**
 * Searches with no database: by the archive's index, or else by reading its pages for at most `scanMs`. PDFs and
 * EPUBs are read either way.
 */
export async function searchArchive(
  xapian: XapianSearch,
  source: Searchable,
  query: string,
  { scanMs = SCAN_MS, ...options }: SearchOptions & { scanMs?: number } = {},
): Promise<Hits> {
  const { processes } = xapian;
  const { start, limit, match, snippets } = withDefaults(options);
  const wanted = { start: 0, limit: start + limit, match, snippets: false };
  const own = await xapian.search(source, query, wanted).catch(() => undefined);
  const scope = own ? 'books' : 'all';
  const booksMs = own ? BOOKS_MS : Math.max(BOOKS_MS, scanMs);
  const { books, partial, unread } = await readBooks(processes, source, scope, booksMs);
  const scanned =
    own && books.length === 0
      ? { total: 0, hits: [] }
      : await processes.run(
          SERVER,
          'scanArchive',
          [fileOf(source), query, wanted, { scope, books, maxMs: scanMs }],
          scanMs + (books.length > 0 ? BOOK_MS : SCAN_GRACE_MS),
        );
  const found = own ? withBookHits(own, scanned, query, wanted.limit) : scanned;
  const hits = found.hits.slice(start);
  if (snippets) await xapian.addSnippets(source, query, hits);
  return { ...found, hits, ...(partial && { partial }), ...(unread.length > 0 && { unread }) };
}
