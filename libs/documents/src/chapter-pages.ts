import type { Book } from './document';

/** The pages of the chapter that begins on this page, in reading order. Only that page, if none begins there. */
export function chapterPages({ contents, order }: Book, path: string): string[] {
  const places = new Map(order.map((page, at) => [page.path, at]));
  const [start, heading] = [places.get(path), contents.findIndex((entry) => entry.path === path)];
  if (start === undefined || heading < 0) return [path];
  const next = contents.findIndex(({ level }, at) => at > heading && level <= contents[heading]!.level);
  // A heading may have no page of its own, and several chapters may share one.
  const end = (next < 0 ? [] : contents.slice(next))
    .map((entry) => places.get(entry.path ?? '') ?? -1)
    .find((place) => place > start);
  return order.slice(start, end).map((page) => page.path);
}
