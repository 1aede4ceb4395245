import type { ArchiveSummary, Backlinks, Suggestion } from '@postil/api-schema';
import type { Book, ShelfPage } from '@postil/documents/core';
import type { ContentSource } from '@postil/reader-frame';
import type { Hits, SearchOptions } from '@postil/search';

export interface DeviceSearchResults extends Hits {
  /** The device is still building an index, so more may be found later. */
  isIndexing?: boolean;
  isTitlesOnly?: boolean;
  /** The archive's own index is. */
  isDamaged?: boolean;
}

/** An archive that the reader can show, wherever its bytes are. */
export interface OpenArchive extends ContentSource {
  summary: ArchiveSummary;
  /** The UUID of the server's archive that its content came from. A file that the user opened has none. */
  libraryId?: string;
  /** An address on the server that answers ranges of an entry as it is stored. */
  entryUrl?(path: string): string;
  /** Where a path, perhaps from another edition, leads in this one. */
  findPage(path: string): Promise<string | undefined>;
  /** The same for up to 100 paths, where each would otherwise cost a request. */
  findPages?(paths: string[]): Promise<(string | null)[]>;
  /** The contents of the book at a `document.book`. */
  book(path: string): Promise<Book | undefined>;
  /** The titles that match, from the `start`th on. */
  shelf(query: string, start: number): Promise<ShelfPage>;
  suggest(query: string): Promise<Suggestion[]>;
  random(): Promise<Suggestion>;
  /** Full-text search with no server. Only archives on the device have it. */
  search?(query: string, options?: SearchOptions & { signal?: AbortSignal }): Promise<DeviceSearchResults>;
  /** The pages that link to a page. */
  backlinks?(path: string): Promise<Backlinks>;
}
