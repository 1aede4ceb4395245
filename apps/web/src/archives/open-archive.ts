import type { ArchiveSummary, Backlinks, Suggestion } from '@postil/api-schema';
import type { ContentSource } from '@postil/reader-frame';

export interface DeviceSearchOptions {
  start?: number;
  limit?: number;
  /** By default an article must have every word. */
  match?: 'all' | 'any';
}

export interface DeviceSearchResults {
  total: number;
  hits: { path: string; title: string; snippet: { text: string; match: boolean }[] }[];
  /** How much of the archive was searched, from 0 to 1: its index may still be in the making. */
  indexed: number;
}

/** An archive that the reader can show, wherever its bytes are. */
export interface OpenArchive extends ContentSource {
  summary: ArchiveSummary;
  /** Where a path, perhaps from another edition, leads in this one. */
  findPage(path: string): Promise<string | undefined>;
  suggest(query: string): Promise<Suggestion[]>;
  random(): Promise<Suggestion>;
  /** Full-text search with no server. Only packs and smaller archives on the device have it. */
  search?(query: string, options?: DeviceSearchOptions): Promise<DeviceSearchResults>;
  /** The pages that link to a page. */
  backlinks?(path: string): Promise<Backlinks>;
}

/** A path as part of a URL. A browser would fold `.` and `..` away, so such a path goes as one segment. */
export function encodePath(path: string): string {
  const segments = path.replace(/\p{Surrogate}/gu, '\uFFFD').split('/');
  const isPlain = segments.every(
    (segment, index) => !/^\.{1,2}$/.test(segment) && (segment !== '' || index > 0),
  );
  return isPlain ? segments.map(encodeURIComponent).join('/') : encodeURIComponent(segments.join('/'));
}
