import type { Archive } from '@postil/zim';
import type { Book } from '../document';
import type { Link } from './course-page';

/** A playlist or a topic as a book, with only the pages that are there: a pack holds a few. */
export async function bookOf(
  archive: Archive,
  top: Pick<Book, 'path' | 'title' | 'author'>,
  links: (Link & { level?: number })[],
): Promise<Book> {
  const present = await archive.findEntries(links.map(({ path }) => path));
  // A playlist may name a video twice, and Next would then go round in a circle.
  const held = links.filter(({ path }) => present.delete(path));
  return {
    ...top,
    isCourse: true,
    contents: held.map(({ path, title, level = 1 }) => ({ path, title, level })),
    order: held.map(({ path, title }) => ({ path, title })),
  };
}
