import type { Target } from '@postil/annotations';
import { fileOf } from '@postil/documents/core';
import { isWholePage, type Placer, placerInBook, placerOnPage } from '@postil/sidecar-files';
import type { OpenArchive } from '../../data/archives/open-archive';
import { readText } from '../../data/archives/read-text';

/** The notes on a book's chapters come one after another, so the last book is kept. */
let book: { key: string; placer: Placer } | undefined;

async function placerFor(archive: OpenArchive, path: string): Promise<Placer> {
  const key = `${archive.archiveId}/${path}`;
  if (book?.key === key) return book.placer;
  const page = await readText(archive, path);
  if (!page) return () => undefined;
  const { text, parts } = page;
  if (parts.every((part) => part.path === page.path && !part.page))
    return placerOnPage(page, archive.archiveId);
  const texts = parts.map((part) => ({ ...part, text: text.slice(part.start, part.end) }));
  book = { key, placer: placerInBook(page.path, texts, archive.archiveId) };
  return book.placer;
}

async function lostOnPage(archive: OpenArchive, path: string, places: Target[]): Promise<Target[]> {
  const onPage = await placerFor(archive, path);
  const lost = places.filter((place) => !onPage(place));
  if (fileOf(path) === path || lost.every(isWholePage)) return lost;
  const inBook = await placerFor(archive, fileOf(path));
  return lost.filter((place) => isWholePage(place) || !inBook(place));
}

export interface Wanted {
  place: Target;
  /** Where the note was before it was reattached. */
  first?: Target;
}

/** Which of these, all on one page, have no place in the archive. Rejects when the page cannot be had. */
export async function findLost(archive: OpenArchive, path: string, wanted: Wanted[]): Promise<Set<Wanted>> {
  const places = wanted.map(({ place }) => place);
  const missing = new Set(await lostOnPage(archive, path, places));
  if (missing.size === 0) return new Set();
  const page = await archive.findPage(path);
  // A pack leaves most pages out, which says nothing of the notes on them.
  if (archive.summary.flavour === 'pack' && (page ?? (await archive.findPage(fileOf(path)))) === undefined)
    return new Set();

  // As in the reader, a note goes back to its first place on the same page, or on any if this page is gone.
  async function standsAt(first: Target): Promise<boolean> {
    const mayGoBack = page === undefined || (first.quote && page === (await archive.findPage(first.path)));
    return !!mayGoBack && (await lostOnPage(archive, first.path, [first])).length === 0;
  }
  const lost = new Set<Wanted>();
  for (const each of wanted)
    if (missing.has(each.place) && !(each.first && (await standsAt(each.first)))) lost.add(each);
  return lost;
}
