import { basename } from 'node:path';
import {
  archiveCorpus,
  type Article,
  byAnyWord,
  type Citation,
  readArticle,
  retrieve,
} from '@postil/retrieval';
import { searchArchive, XapianSearch } from '@postil/search/node';
import { findArchives } from '@postil/server/library/find-archives';
import { ArchiveCache, describeArchive, type Item } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import type { Hits, Searching, Shelf, Shelved } from './shelf';

const RESCAN_MS = 1000;
/** Calls that are still reading a replaced file get this long. */
const CLOSE_AFTER_MS = 60_000;

type Listing = Awaited<ReturnType<Shelf['list']>>;

/** The archives at the files, folders and addresses given, kept in step with the disk. It needs no database. */
export class FolderShelf implements Shelf {
  private readonly cache = new ArchiveCache();
  private readonly xapian = new XapianSearch();
  private opened = new Map<string, Shelved | Error>();
  private listing?: Promise<Listing>;
  private scannedAt = 0;

  constructor(private readonly places: string[]) {}

  list(): Promise<Listing> {
    if (!this.listing || performance.now() - this.scannedAt > RESCAN_MS) {
      this.scannedAt = Infinity;
      this.listing = this.scan().finally(() => (this.scannedAt = performance.now()));
    }
    return this.listing;
  }

  search(shelved: Shelved, query: string, options: Searching): Promise<Hits> {
    return searchArchive(this.xapian, shelved, query, options);
  }

  article({ archive }: Shelved, item: Item): Promise<Article> {
    return readArticle(archive, item);
  }

  passages(shelved: Shelved, question: string, limit: number): Promise<Citation[]> {
    const corpus = archiveCorpus(
      shelved.archive,
      byAnyWord((...search) => this.search(shelved, ...search)),
    );
    return retrieve(corpus, { question }, { limit });
  }

  pathOf({ location }: Shelved): string {
    return location;
  }

  private async scan(): Promise<Listing> {
    const opened = new Map<string, Shelved | Error>();
    const listing: Listing = { archives: [], problems: [] };
    for (const { location, signature } of (await Promise.all(this.places.map(findArchives))).flat()) {
      const key = `${location}\n${signature}`;
      if (opened.has(key)) continue;
      const result =
        this.opened.get(key) ?? (await this.open(location, signature).catch((error: Error) => error));
      opened.set(key, result);
      if (result instanceof Error)
        listing.problems.push({ file: basename(location), reason: result.message });
      else listing.archives.push(result);
    }
    for (const [key, old] of this.opened) {
      if (!opened.has(key) && !(old instanceof Error))
        setTimeout(() => void old.archive.close(), CLOSE_AFTER_MS).unref();
    }
    this.opened = opened;
    return listing;
  }

  private async open(location: string, version: string): Promise<Shelved> {
    const archive = await openArchive(location, { cache: this.cache, attempts: 3 });
    try {
      return { archive, summary: await describeArchive(archive), location, version };
    } catch (error) {
      await archive.close();
      throw error;
    }
  }
}
