import { Injectable } from '@nestjs/common';
import type { ArchiveSummary, Library } from '@postil/api-schema';
import { preferredFirst } from '@postil/catalogue';
import { KnownEditions, type LibraryArchive, LibraryService } from '@postil/server/library';
import { DomainError } from '@postil/server/platform';
import type { Archive } from '@postil/zim';
import { type Book, describeBook } from './book';

const GUIDE = 'postil_en_guide';

/** The name that kiwix-serve makes of a file's. */
const kiwixName = (name: string): string =>
  name
    .toLowerCase()
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .normalize('NFC')
    .replaceAll(' ', '_')
    .replaceAll('+', 'plus');
/** Not `seriesOf`, which also drops a date after a hyphen and so would make names that kiwix-serve does not have. */
const withoutDate = (name: string): string => name.replace(/_\d{4}-\d{2}[a-z]*$/, '');

/** From each other name to an archive's own. A name without its date means the newest edition in use. */
function aliasesOf(archives: ArchiveSummary[]): Map<string, string> {
  const worstFirst = archives.toSorted((a, b) => preferredFirst(b, a));
  const forms = [(name: string) => withoutDate(kiwixName(name)), withoutDate, kiwixName];
  return new Map(forms.flatMap((form) => worstFirst.map(({ name }) => [form(name), name] as const)));
}

/** The library as Kiwix's clients see it. */
@Injectable()
export class BooksService {
  private readonly described = new WeakMap<Archive, Book>();
  private readonly aliases = new WeakMap<Library, Map<string, string>>();

  constructor(
    private readonly library: LibraryService,
    private readonly known: KnownEditions,
  ) {}

  /** By title, and each UUID once. The guide belongs to every Postil, so it is nothing to mirror. */
  async all(): Promise<Book[]> {
    const books = new Map<string, Book>();
    for (const { name, id } of (await this.library.list()).archives) {
      const source = name === GUIDE || books.has(id) ? undefined : await this.library.find(name);
      // An archive that has just become unreadable must not take the catalogue with it.
      const book = source && (await this.describe(source).catch(() => undefined));
      if (book) books.set(id, book);
    }
    return [...books.values()];
  }

  async describe(source: LibraryArchive): Promise<Book> {
    const book = this.described.get(source.archive) ?? (await describeBook(source));
    this.described.set(source.archive, book);
    return book;
  }

  /** By its name, then by a name that kiwix-serve would give it, then by UUID or work. */
  async find(key: string): Promise<LibraryArchive | undefined> {
    const found = await this.library.find(key);
    if (found?.summary.name === key) return found;
    const listing = await this.library.list();
    if (!this.aliases.has(listing)) this.aliases.set(listing, aliasesOf(listing.archives));
    const name = this.aliases.get(listing)!.get(key);
    return name === undefined ? found : this.library.find(name);
  }

  /** For a link to an edition that the library no longer has, the name of the one that opens instead. */
  async standIn(key: string): Promise<string | undefined> {
    return (await this.find(key)) ? undefined : (await this.known.standIn(key))?.summary.name;
  }

  /** As `LibraryService.use`, by any of the names. */
  async use<Result>(key: string, read: (found: LibraryArchive) => Promise<Result>): Promise<Result> {
    const found = await this.find(key);
    if (!found) throw new DomainError('not-found', 'This archive is not in the library.');
    return this.library.use(found.summary.name, read);
  }
}
