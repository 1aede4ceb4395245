import type { ArchiveSummary, Backlinks, Suggestion } from '@postil/api-schema';
import type { Book, ShelfPage } from '@postil/documents/core';
import type { ContentSource } from '@postil/reader-frame';

export interface DeviceSearchOptions {
  start?: number;
  limit?: number;
  /** By default an article must have every word. */
  match?: 'all' | 'any';
}

export interface DeviceSearchResults {
  total: number;
  hits: { path: string; title: string; page?: number; snippet: { text: string; match: boolean }[] }[];
  /** How much of the archive was searched, from 0 to 1: its index may still be in the making. */
  indexed: number;
}

/** An archive that the reader can show, wherever its bytes are. */
export interface OpenArchive extends ContentSource {
  summary: ArchiveSummary;
  /** Where a path, perhaps from another edition, leads in this one. */
  findPage(path: string): Promise<string | undefined>;
  /** The contents of the book at a `document.book`. */
  book(path: string): Promise<Book | undefined>;
  /** The titles that match, from the `start`th on. */
  shelf(query: string, start: number): Promise<ShelfPage>;
  suggest(query: string): Promise<Suggestion[]>;
  random(): Promise<Suggestion>;
  /** Full-text search with no server. Only packs and smaller archives on the device have it. */
  search?(query: string, options?: DeviceSearchOptions): Promise<DeviceSearchResults>;
  /** The pages that link to a page. */
  backlinks?(path: string): Promise<Backlinks>;
}
