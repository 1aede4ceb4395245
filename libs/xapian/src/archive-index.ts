import { type Archive, type Item, ZimError } from '@postil/zim';
import { Database } from './glass/database';
import { FormatError } from './glass/encoding';

/** The namespace and name of an entry. */
type Location = [string, string];

/** The slots of a document's values, as every libzim has filled them. */
export const Slot = { title: 0, targetPath: 1 };

/** Runs `work`, and says which archive it is whose index turns out to be damaged. */
export async function reportingDamage<Result>(
  archive: Archive,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new ZimError('damaged', archive.source.name, `has a damaged search index: ${error.message}`);
  }
}

/** Opens each archive's index once. A failure is not remembered, since a network may come back. */
export function oncePerArchive<Index>(
  open: (archive: Archive) => Promise<Index>,
): (archive: Archive) => Promise<Index> {
  const opened = new WeakMap<Archive, Promise<Index>>();
  return (archive) => {
    if (!opened.has(archive)) {
      const opening = reportingDamage(archive, () => open(archive));
      opened.set(archive, opening);
      opening.catch(() => opened.delete(archive));
    }
    return opened.get(archive)!;
  };
}

async function findItem(archive: Archive, locations: Location[]): Promise<Item | undefined> {
  for (const location of locations) {
    const entry = await archive.findInNamespace(...location);
    if (entry) return archive.resolve(entry);
  }
  return undefined;
}

/** A Xapian database inside an archive, with what libzim noted about it. */
export class ArchiveIndex {
  private constructor(
    readonly archive: Archive,
    readonly database: Database,
    /** In lower case and without a region, such as `eng` or `pt`. */
    readonly language: string,
    readonly stopWords: ReadonlySet<string>,
    readonly hasTargetPaths: boolean,
    private readonly hasNamespaceInPaths: boolean,
  ) {}

  /** Undefined if there is none at these locations, or none that can be read in place, which libzim requires too. */
  static async open(archive: Archive, locations: Location[]): Promise<ArchiveIndex | undefined> {
    const item = await findItem(archive, locations);
    const extent = item && (await archive.extentOf(item));
    if (!extent?.length) return undefined;
    const { source } = archive;
    const database = await Database.open({
      size: extent.length,
      remote: source.remote,
      read: (offset, length) => source.read(extent.offset + offset, length),
    });
    if (!database) return undefined;
    const [named, stopWords = '', slots = '', data] = await database.metadata([
      'language',
      'stopwords',
      'valuesmap',
      'data',
    ]);
    // Before March 2017 an index did not name its language, but was stemmed all the same.
    const metadata = named ? undefined : await findItem(archive, [['M', 'Language']]);
    const language = metadata ? await archive.readText(metadata) : (named ?? '');
    return new ArchiveIndex(
      archive,
      database,
      language.toLowerCase().replace(/[-_].*/s, ''),
      new Set(stopWords.split('\n')),
      slots.includes('targetPath'),
      !data || data === 'fullPath',
    );
  }

  /** As `Archive.findEntry` takes them. */
  async pathsOf(documents: number[]): Promise<string[]> {
    const paths = await this.database.data(documents);
    if (paths.includes('')) throw new FormatError('a document has no path');
    if (!this.archive.hasNewNamespaces) return paths.map((path) => path.replace(/^\//, ''));
    return this.hasNamespaceInPaths ? paths.map((path) => path.replace(/^C\//, '')) : paths;
  }
}
