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

/** Which of these places, all on one page, are not in the archive. Rejects when the page cannot be had. */
export async function findLostPlaces(
  archive: OpenArchive,
  path: string,
  places: Target[],
): Promise<Set<Target>> {
  const onPage = await placerFor(archive, path);
  const lost = places.filter((place) => !onPage(place));
  if (fileOf(path) === path || lost.every(isWholePage)) return new Set(lost);
  const inBook = await placerFor(archive, fileOf(path));
  return new Set(lost.filter((place) => isWholePage(place) || !inBook(place)));
}
