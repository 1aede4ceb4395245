import type { Target } from '@postil/annotations';
import { type Book, fileOf } from '@postil/documents/core';
import { type Located, locateAll } from '@postil/sidecar-files';
import { Signal } from '@postil/sync-client';
import { editionFor, openArchive } from '../archives/catalog';
import type { OpenArchive } from '../archives/open-archive';
import { readText } from '../archives/read-text';
import { currentWork, sameWork } from '../archives/work-names';
import { perProfile, type Profile } from '../session/profile';
import { compareTitles, inBookOrder, type PagePlace } from './listed-notes';

/** An encyclopedia has no books, and must not be read page by page to learn that. */
const PAGES_TRIED_FOR_A_BOOK = 3;

const isBookFile = (path: string): boolean => /\.(pdf|epub)$/i.test(path);
const passageKey = ({ path, position, quote }: Target): string =>
  `${path}\n${position}\n${quote?.prefix}\n${quote?.exact}`;

/** What is known of one edition. */
class Outline {
  readonly pages = new Map<string, { book: Book; index: number }>();
  /** Undefined for a passage that its page does not have. */
  readonly passages = new Map<string, Located | undefined>();
  readonly bookless = new Set<string>();
}

/** Where notes stand in their books: learnt from the archives as they are needed, and only if they are at hand. */
export class Outlines {
  readonly books = new Signal();
  private readonly editions = new Map<string, Outline>();
  private learning: Promise<unknown> = Promise.resolve();
  private reading: Promise<unknown> = Promise.resolve();

  constructor(private readonly profile: Profile) {}

  bookOf({ work, path }: PagePlace): Book | undefined {
    const { pages } = this.of(work);
    return (pages.get(path) ?? pages.get(fileOf(path)))?.book;
  }

  /** For one sort. Pages of a book come in its order, and before those of no book. */
  order(): (a: PagePlace, b: PagePlace) => number {
    const outlines = new Map<string, Outline>();
    const find = ({ work, path }: PagePlace): { book: Book; index: number } | undefined =>
      (outlines.get(work) ?? outlines.set(work, this.of(work)).get(work)!).pages.get(path);
    return (a, b) => {
      const [first, second] = sameWork(a.work, b.work) ? [find(a), find(b)] : [];
      if (!first || !second) return Number(!first) - Number(!second) || inBookOrder(a, b);
      return first.book === second.book
        ? first.index - second.index
        : compareTitles(`${first.book.title} ${first.book.path}`, `${second.book.title} ${second.book.path}`);
    };
  }

  located(place: Target): Located | undefined {
    return this.of(place.work).passages.get(passageKey(place));
  }

  /** The heading of its page, or of its PDF's contents, that a place is under. */
  sectionAt(place: Target): string | undefined {
    const { page } = place;
    if (page === undefined) return this.located(place)?.section;
    const startOf = (fragment = ''): number => Number(/^page=(\d+)/.exec(fragment)?.[1]);
    return this.bookOf(place)?.contents.findLast(
      ({ level, fragment }) => level <= 2 && startOf(fragment) <= page,
    )?.title;
  }

  /** Finds the books that these pages are in. Never rejects. */
  learnBooks(places: PagePlace[]): Promise<unknown> {
    return (this.learning = this.learning.then(async () => {
      const outlines = new Map<string, Outline>();
      const failures = new Map<string, number>();
      for (const place of places) {
        const { work } = place;
        const outline = outlines.get(work) ?? outlines.set(work, this.of(work)).get(work)!;
        const failed = failures.get(work) ?? 0;
        if (failed < PAGES_TRIED_FOR_A_BOOK)
          await this.learnBook(place, outline).catch(() => failures.set(work, failed + 1));
      }
    }));
  }

  /** Reads the pages of these places, to find their sections and paragraphs. Never rejects. */
  learnPassages(places: Target[], signal?: AbortSignal): Promise<unknown> {
    // In turn, so that a list that changes often reads no page twice.
    return (this.reading = this.reading.then(() => this.readPages(places, signal)));
  }

  private async readPages(places: Target[], signal?: AbortSignal): Promise<void> {
    const unknown = places.filter(
      (place) =>
        place.quote && !isBookFile(place.path) && !this.of(place.work).passages.has(passageKey(place)),
    );
    const read = new Set<string>();
    const found = await locateAll(unknown, async ({ work, path }) => {
      signal?.throwIfAborted();
      const archive = await this.open(work);
      const page = archive && (await readText(archive, path));
      read.add(`${work}/${path}`);
      return page ? { ...page, archiveId: archive.archiveId } : undefined;
    });
    for (const place of unknown)
      if (read.has(`${place.work}/${place.path}`))
        this.of(place.work).passages.set(passageKey(place), found.get(place));
  }

  private async learnBook({ work, path }: PagePlace, { pages, bookless }: Outline): Promise<void> {
    const file = fileOf(path);
    if (pages.has(file) || bookless.has(file)) return;
    if (!isBookFile(file) && pages.size === 0 && bookless.size >= PAGES_TRIED_FOR_A_BOOK) return;
    const archive = await this.open(work);
    if (!archive) return;
    const at = isBookFile(file) ? file : (await archive.read(path))?.document?.book;
    const book = at === undefined ? undefined : (pages.get(at)?.book ?? (await archive.book(at)));
    if (book && !pages.has(book.path)) {
      [book, ...book.order].forEach(({ path }, index) => pages.set(path, { book, index }));
      this.books.emit();
    }
    if (!pages.has(file)) bookless.add(file);
  }

  private async open(work: string): Promise<OpenArchive | undefined> {
    const edition = editionFor(work);
    return (edition && (await openArchive(edition.name, this.profile))) ?? undefined;
  }

  private of(work: string): Outline {
    const edition = editionFor(work);
    const key = `${currentWork(work)}/${edition?.name}/${edition?.id}`;
    return this.editions.get(key) ?? this.editions.set(key, new Outline()).get(key)!;
  }
}

const kept = perProfile((): { outlines?: Outlines } => ({}));

/** They outlast the notebook, so that Back finds it in the same order. */
export const outlinesOf = (profile: Profile): Outlines => (kept(profile).outlines ??= new Outlines(profile));
