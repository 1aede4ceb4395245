import {
  type Documents,
  isBookFile,
  isPage,
  kindOf,
  type ShelfEntry,
  shelfNameOf,
  unlessUnreadable,
} from '@postil/documents';
import { type Archive, foldText, type Item, type PackProfile } from '@postil/zim';
import { resolveAll } from './resolve-all';

const shelfOf = async (documents: Documents): Promise<ShelfEntry[]> =>
  (await unlessUnreadable(documents.shelf())) ?? [];

/** In the order of `paths`. An old archive keeps each in some namespace. */
async function itemsAt(archive: Archive, paths: string[]): Promise<(Item | undefined)[]> {
  const spellings = (path: string): string[] =>
    archive.hasNewNamespaces
      ? [path, `${path}.html`]
      : [path, `I/${path}`, `-/${path}`, `A/${path}`, `A/${path}.html`];
  const found = await archive.findEntries(paths.flatMap(spellings));
  const entries = paths.map((path) => spellings(path).flatMap((each) => found.get(each) ?? [])[0]);
  const items = await resolveAll(
    archive,
    entries.filter((entry) => entry !== undefined),
  );
  let next = 0;
  return entries.map((entry) => entry && items[next++]);
}

const presentAt = async (archive: Archive, paths: string[]): Promise<Item[]> =>
  (await itemsAt(archive, paths)).filter((item) => item !== undefined);

/** The shelf's files that are no pages. Without media, films are left out, and so is a second form of a page. */
export async function shelvedFiles(documents: Documents, media: PackProfile['media']): Promise<Item[]> {
  const shelf = await shelfOf(documents);
  const items = await itemsAt(
    documents.archive,
    shelf.flatMap(({ files }) => files.map(({ path }) => path)),
  );
  const isText = ({ mimeType, path }: Item): boolean =>
    isBookFile(kindOf(mimeType, path)) || kindOf(mimeType) === 'text';
  let next = 0;
  return shelf.flatMap(({ files }) => {
    const own = items.slice(next, (next += files.length)).filter((item) => item !== undefined);
    if (media === 'all') return own.filter((item) => !isPage(item));
    return own.some(isPage) ? [] : own.filter(isText);
  });
}

/** The files of the title on the shelf that has this name. */
export async function shelvedAs(documents: Documents, title: string): Promise<Item[]> {
  const name = foldText(title);
  const entry = (await shelfOf(documents)).find((each) => foldText(each.title) === name);
  // A playlist with no page of its own is on the shelf by its first video.
  const playlist = entry?.book && entry.book !== entry.files[0]?.path && (await documents.book(entry.book));
  if (playlist)
    return presentAt(
      documents.archive,
      playlist.order.map(({ path }) => path),
    );
  const items = await presentAt(documents.archive, entry?.files.map(({ path }) => path) ?? []);
  // A book's page says all that its other forms do.
  return items[0] && isPage(items[0]) ? [items[0]] : items;
}

/** What naming an entry asks for: a chapter with its sections, a book with all its pages, or just the entry. */
export async function withItsPages(documents: Documents, item: Item): Promise<Item[]> {
  if (documents.sharedEntries.length === 0 || !isPage(item)) return [item];
  const page = await unlessUnreadable(documents.find(item.path));
  const book = page?.kind === 'page' && page.book ? await documents.book(page.path) : undefined;
  if (!page || !book) return [page?.item ?? item];
  const at = book.contents.findIndex(({ path }) => path === page.path);
  const after = book.contents.slice(at + 1);
  const end = after.findIndex(({ level }) => level <= (book.contents[at]?.level ?? 0));
  const paths = (end < 0 ? after : after.slice(0, end)).flatMap(({ path }) => path ?? []);
  return [page.item, ...(await presentAt(documents.archive, paths))];
}

/** The path of the archive's shelf, if it would show any of these. A pack of books opens there. */
export async function shelfFor(documents: Documents, items: Iterable<Item>): Promise<string | undefined> {
  const names = new Set(
    (await shelfOf(documents)).flatMap(({ files }) => files.map(({ path }) => shelfNameOf(path))),
  );
  for (const item of names.size > 0 ? items : [])
    if (names.has(shelfNameOf(item.path)) || (await unlessUnreadable(documents.of(item)))?.book)
      return (await documents.archive.mainItem())?.path;
  return undefined;
}
