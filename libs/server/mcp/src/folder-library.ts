import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { openCachedDocuments } from '@postil/documents/node';
import {
  archiveCorpus,
  type Article,
  byAnyWord,
  type Citation,
  readArticle,
  retrieve,
} from '@postil/retrieval';
import { searchArchive, searchPool } from '@postil/search/node';
import { findServed, type Found, keyOfFound, WrappedFiles } from '@postil/server/library/own-files';
import { ArchiveCache, describeArchive } from '@postil/zim';
import { ArchivePool, openArchive } from '@postil/zim/node';
import type { Hits, Searching, McpLibrary, McpArchive } from './library';

const RESCAN_MS = 1000;

type Listing = Awaited<ReturnType<McpLibrary['list']>>;

/** The archives at the files, folders and addresses given, kept in step with the disk. It needs no database. */
export class FolderLibrary implements McpLibrary {
  private readonly cache = new ArchiveCache();
  private readonly processes = searchPool();
  private readonly pool = new ArchivePool<McpArchive>();
  /** By key, so that a file which cannot be opened is not tried at every scan. */
  private failures = new Map<string, Error>();
  private listing?: Promise<Listing>;
  private scannedAt = 0;
  private readonly folder = join(tmpdir(), `postil-wrapped-${randomUUID()}`);
  private readonly wrapped = new WrappedFiles(this.folder);

  constructor(private readonly places: string[]) {
    process.once('exit', () => {
      this.wrapped.close();
      rmSync(this.folder, { recursive: true, force: true });
    });
  }

  list(): Promise<Listing> {
    if (!this.listing || performance.now() - this.scannedAt > RESCAN_MS) {
      this.scannedAt = Infinity;
      this.listing = this.scan().finally(() => (this.scannedAt = performance.now()));
    }
    return this.listing;
  }

  search(source: McpArchive, query: string, options: Searching): Promise<Hits> {
    return searchArchive(this.processes, source, query, options);
  }

  async article({ archive }: McpArchive, path: string): Promise<Article | undefined> {
    return readArticle(await openCachedDocuments(archive), path);
  }

  async passages(source: McpArchive, question: string, limit: number): Promise<Citation[]> {
    const corpus = archiveCorpus(
      await openCachedDocuments(source.archive),
      byAnyWord((...search) => this.search(source, ...search)),
    );
    return retrieve(corpus, { question }, { limit });
  }

  pathOf({ location, summary }: McpArchive): string {
    return location.startsWith(this.folder) ? `${summary.name}.zim` : location;
  }

  private async scan(): Promise<Listing> {
    const listing: Listing = { archives: [], problems: [] };
    const places = await Promise.all(this.places.map((place) => findServed(place)));
    for (const { notice } of places) if (notice) console.error(notice);
    const archives = places.flatMap((each) => each.archives);
    const documents = await this.wrapped.follow(
      places.flatMap((each) => each.documents),
      archives,
    );
    await documents.settled;
    const files = new Map([...archives, ...documents.list()].map((file) => [keyOfFound(file), file]));
    const failures = new Map<string, Error>();
    for (const [key, file] of files) {
      const result = this.failures.get(key) ?? (await this.open(file).catch((error: Error) => error));
      if (result instanceof Error) {
        failures.set(key, result);
        listing.problems.push({ file: basename(file.location), reason: result.message });
      } else listing.archives.push(result);
    }
    this.failures = failures;
    this.pool.keepOnly(files.keys());
    return listing;
  }

  private async open(file: Found): Promise<McpArchive> {
    const { location, signature, problem, wrapped } = file;
    if (problem) throw new Error(`${basename(location)} ${problem}`);
    return this.pool.get(keyOfFound(file), {
      open: () => openArchive(location, { cache: this.cache, attempts: 3 }),
      async prepare(archive) {
        const summary = await describeArchive(archive);
        if (!wrapped) return { archive, summary, location, version: signature };
        return { archive, summary: { ...summary, name: wrapped.name }, location, version: summary.id };
      },
    });
  }
}
