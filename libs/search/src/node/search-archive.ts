import { hasBooks, hasTranscripts, openDocuments, type Scope } from '@postil/documents';
import { SERVER } from '@postil/heavy-work';
import { isDamage, openOwnIndex, titleHits } from '../archive/own-index';
import { withBookHits } from '../merge';
import { refineHits } from '../refine';
import { type Hits, type SearchOptions, type Wanted, withDefaults } from '../results';
import { didYouMean } from '../spelling';
import { readHits } from './read-hits';
import { MAX_LISTED_ENTRIES } from './scan';
import { fileOf, type Searchable, type SearchPool } from './search-pool';

const SCAN_MS = 15_000;
/** Room for the page that is being read when a scan's time is up. */
const SCAN_GRACE_MS = 60_000;
/** No further book is begun after this long. Those that were read are kept, so the next search gets further. */
const BOOKS_MS = 60_000;
/** An archive up to this size is read if its index lacks words. */
const MAX_REREAD_BYTES = { local: 500e6, remote: 10e6 };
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
 * An archive's best hits by their words, with no database: from its index, or else by reading its pages for at most `scanMs`.
 * PDFs and EPUBs are read either way. With no time at all, only the index is searched, or else the titles.
 */
export async function listHits(
  processes: SearchPool,
  source: Searchable,
  query: string,
  wanted: Wanted,
  scanMs = SCAN_MS,
): Promise<Hits> {
  const { archive } = source;
  const damage: string[] = [];
  const indexed = await openOwnIndex(archive)
    .then((index) => index?.list(query, wanted))
    .catch((error: unknown) => {
      // Reading in the index's place might take hours, or find next to nothing.
      if (!isDamage(error) || scanMs === 0 || scanMs === Infinity) throw error;
      return void damage.push(error.message);
    });
  if (scanMs === 0) {
    if (indexed) return { ...indexed, partial: await hasBooks(archive) };
    const hits = await titleHits(await openDocuments(archive), query);
    return { total: hits.length, hits: hits.slice(0, wanted.limit), partial: true };
  }
  const { size, remote } = archive.source;
  // Nearly all of a video course's size is its videos, which are not read.
  const isReadable =
    size <= MAX_REREAD_BYTES[remote ? 'remote' : 'local'] || (!remote && (await hasTranscripts(archive)));
  const own = indexed?.lacksWords && isReadable ? undefined : indexed;
  const scope = own ? 'books' : 'all';
  const read = await readBooks(processes, source, scope, own ? BOOKS_MS : Math.max(BOOKS_MS, scanMs));
  const { books, partial } = read;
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
  const unread = [...damage, ...read.unread];
  return {
    ...found,
    lacksWords: own?.lacksWords,
    ...(partial && { partial }),
    ...(unread.length > 0 && { unread }),
  };
}

/** A whole search of one archive with no database. */
export async function searchArchive(
  processes: SearchPool,
  source: Searchable,
  query: string,
  given: SearchOptions = {},
): Promise<Hits> {
  const options = withDefaults(given);
  const found = await refineHits(query, options, {
    list: (limit) => listHits(processes, source, query, { limit, match: options.match }),
    read: (hits) => readHits(processes, source, query, hits),
  });
  const index = options.snippets && !found.unread && (await openOwnIndex(source.archive));
  return {
    ...found,
    partial: found.partial || found.lacksWords,
    didYouMean: await didYouMean(query, found, index ? [index] : []),
  };
}
