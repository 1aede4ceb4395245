import { foldText } from '@postil/zim/text';
import type { ShelfEntry, ShelfPage } from './document';

const MOST_WORDS = 12;
const folded = new WeakMap<ShelfEntry[], string[]>();

/** The titles that have every word of the query in their title, author or description, whatever the case and accents. */
export function filterShelf(shelf: ShelfEntry[], query: string): ShelfEntry[] {
  const words = foldText(query).split(/\s+/).filter(Boolean).slice(0, MOST_WORDS);
  if (words.length === 0) return shelf;
  const texts =
    folded.get(shelf) ??
    shelf.map(({ title, author, description }) => foldText(`${title} ${author} ${description}`));
  folded.set(shelf, texts);
  return shelf.filter((_, at) => words.every((word) => texts[at]!.includes(word)));
}

export function pageOfShelf(shelf: ShelfEntry[], query: string, start: number, limit: number): ShelfPage {
  const matching = filterShelf(shelf, query);
  return { total: matching.length, entries: matching.slice(start, start + limit) };
}
