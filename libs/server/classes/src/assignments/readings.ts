import { Injectable } from '@nestjs/common';
import type { NewAssignment, NewReading, PageRange, Reading } from '@postil/api-schema';
import { openDocuments, pageNamed } from '@postil/documents';
import { chapterPages } from '@postil/documents/chapter-pages';
import { LibraryService, type ReaderLibrary } from '@postil/server/library';
import { Database, DomainError, type Identity } from '@postil/server/platform';
import { findPage } from '@postil/zim';

export interface FoundReading extends Reading {
  laterPaths: string[];
  pages?: PageRange;
}

export const readingKey = ({ work, path }: Pick<Reading, 'work' | 'path'>): string =>
  JSON.stringify([work, path]);

/** Each stands where it came first. */
export const withoutRepeats = (readings: Reading[]): Reading[] => [
  ...new Map(readings.map((reading) => [readingKey(reading), reading])).values(),
];

const notInLibrary = (work: string, path: string): DomainError =>
  new DomainError('invalid', `The library has no article “${path}” in ${work}.`);

export const onlyInPdf = (): DomainError =>
  new DomainError('invalid', 'Only a PDF can have a range of pages.');

/** Looks up in the library what a teacher has named. A reading with a title need not be there. */
@Injectable()
export class Readings {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
  ) {}

  /** Single pages. One with a title is taken as it is. */
  async listed(caller: Identity, classId: string | undefined, given: NewReading[]): Promise<Reading[]> {
    const library = this.library.for(caller.id);
    const readings: Reading[] = [];
    for (const { work: named, path, title } of given) {
      const work = await this.workNamed(library, named, classId);
      const page = title
        ? { path, title }
        : work && (await library.use(named, ({ archive }) => findPage(archive, path)));
      if (!page) throw notInLibrary(named, path);
      readings.push({ work: work ?? named, path: page.path, title: page.title });
    }
    return withoutRepeats(readings);
  }

  /** A page, a chapter or a range of a PDF's pages. */
  async assigned(caller: Identity, classId: string, given: NewAssignment): Promise<FoundReading> {
    const { work: named, path, title, chapter = true } = given;
    const library = this.library.for(caller.id);
    const work = await this.workNamed(library, named, classId);
    const asGiven = { path, title: title || path, laterPaths: [], pages: given.pages ?? undefined };
    if (!work) return { ...asGiven, work: named };
    return library.use(named, async ({ archive }) => {
      const documents = await openDocuments(archive);
      const document = await documents.find(path);
      if (!document && !title) throw notInLibrary(named, path);
      if (!document) return { ...asGiven, work };
      if (given.pages && document.kind !== 'pdf') throw onlyInPdf();
      const page = pageNamed(document);
      const book =
        chapter && document.kind === 'page' && document.book && (await documents.book(document.book));
      return {
        work,
        path: document.path,
        title: title || [...document.title].slice(0, 250).join(''),
        laterPaths: book ? chapterPages(book, document.path).slice(1) : [],
        pages: given.pages ?? (page ? { first: page, last: page } : undefined),
      };
    });
  }

  /** Undefined if the library does not have it. A class keeps to the name that it has a layer under. */
  private async workNamed(
    library: ReaderLibrary,
    named: string,
    classId: string | undefined,
  ): Promise<string | undefined> {
    const { work, handoutId: layerId } = (await library.find(named))?.summary ?? {};
    const home = layerId && (await this.database.prisma.classLayer.findUnique({ where: { layerId } }));
    if (layerId && (!home || home.classId !== classId))
      throw new DomainError(
        'invalid',
        'This handout is not for this class, so add its file to the class first.',
      );
    const names = work === undefined ? [] : this.library.workNames.all(work);
    if (classId === undefined || names.length < 2) return work;
    const layers = await this.database.prisma.layer.findMany({
      where: { class: { classId }, work: { in: names } },
    });
    return [named, ...names].find((name) => layers.some((layer) => layer.work === name)) ?? work;
  }
}
