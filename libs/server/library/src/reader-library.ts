import type { ArchiveSummary, Library } from '@postil/api-schema';
import { DomainError } from '@postil/server/platform';
import type { Archive } from '@postil/zim';
import type { Description } from './descriptions';

export interface LibraryArchive extends Description {
  archive: Archive;
  /** Its path or URL, for work that opens it in another process. */
  location: string;
  /** Differs between any two files, even with one UUID. */
  version: string;
}

/** The archives that every reader may see. */
interface OpenLibrary {
  restricted?: RestrictedArchives;
  list(): Promise<Library>;
  find(key: string): Promise<LibraryArchive | undefined>;
  readFrom<Result>(found: LibraryArchive, read: (found: LibraryArchive) => Promise<Result>): Promise<Result>;
}

/** Archives that only some people may read. The handouts feature provides them. */
export interface RestrictedArchives {
  list(userId: string): Promise<ArchiveSummary[]>;
  find(key: string, userId: string): Promise<LibraryArchive | undefined>;
  /** Whoever its readers are. */
  findForJob(archiveId: string): Promise<LibraryArchive | undefined>;
  /** Of things that were made from restricted archives, those whose archive no longer exists. */
  orphansAmong<Made extends { archiveId: string }>(made: Made[]): Promise<Made[]>;
}

export const notInLibrary = (): DomainError =>
  new DomainError('not-found', 'This archive is not in the library.');

/**
 * The library as one caller sees it, and the only way from a request to a restricted archive. A route that does not
 * use it can neither list nor open one. To anyone else, such an archive is the same as one that does not exist.
 */
export class ReaderLibrary {
  constructor(
    private readonly open: OpenLibrary,
    private readonly identify: () => Promise<string | undefined>,
  ) {}

  async list(): Promise<Library> {
    const [library, reader] = await Promise.all([this.open.list(), this.identify().catch(() => undefined)]);
    // The open archives need no database, and are listed while it is away.
    const own = reader === undefined ? [] : await this.open.restricted?.list(reader).catch(() => []);
    return own?.length ? { ...library, archives: [...library.archives, ...own] } : library;
  }

  async find(key: string): Promise<LibraryArchive | undefined> {
    const found = await this.open.find(key);
    if (found) return found;
    const reader = await this.identify();
    return reader === undefined ? undefined : this.open.restricted?.find(key, reader);
  }

  async get(key: string): Promise<LibraryArchive> {
    const found = await this.find(key);
    if (!found) throw notInLibrary();
    return found;
  }

  async use<Result>(key: string, read: (found: LibraryArchive) => Promise<Result>): Promise<Result> {
    return this.open.readFrom(await this.get(key), read);
  }
}
