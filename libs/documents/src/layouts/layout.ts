import { decodeText } from '@postil/saved-text';
import { type Archive, encodePath, findPage, type Item } from '@postil/zim';
import * as v from 'valibot';
import type { Book, ShelfEntry } from '../document';
import { DocumentError } from '../document-error';
import { escapeHtml } from '../escape-html';

/** A page that the scraper's application would have put together. */
export interface LayoutPage {
  title: string;
  book?: string;
  /** The entries that it is made from, beside its own. */
  entries: string[];
  hasPlayer?: boolean;
  html(): Promise<string>;
}

/** What one scraper's archives mean. It reads their data, and runs none of their scripts. */
export interface Layout {
  /** The entries that the adapter itself reads. */
  entries: string[];
  /** Whether this entry is the application's home, for which the shelf stands. */
  isHome(item: Item): boolean;
  shelf(): Promise<ShelfEntry[]>;
  /** The page that an entry stands for, if it is not its own content. */
  page?(item: Item): Promise<LayoutPage | undefined>;
  /** The path that one of the application's own addresses, such as `/book/12`, leads to. */
  route?(fragment: string): Promise<string | undefined>;
  /** The entry that a path leads to by the scraper's own records, where the archive's directory has no redirect. */
  redirect?(path: string): Promise<Item | undefined>;
  /** The title of a file, which has none in the archive's directory. */
  titleOf?(item: Item): Promise<string | undefined>;
  /** The file that has taken the place of one that another edition had. */
  successorOf?(file: string): string | undefined;
  /** Whether it makes pages of videos. The archive's own index lacks their transcripts. */
  hasVideos?(): Promise<boolean>;
  /** A book of several pages. */
  book?(path: string): Promise<Book | undefined>;
}

export interface Adapter {
  /** Matches the `Scraper` metadata of its archives. */
  scraper: RegExp;
  /** Undefined if the archive lacks the layout's entries. */
  open(archive: Archive): Promise<Layout | undefined>;
}

/** An entry's data, or an error that names the entry. */
export async function readData<Data>(
  archive: Archive,
  item: Item,
  parse: (text: string) => Data,
): Promise<Data> {
  const text = decodeText({ bytes: await archive.read(item), mimeType: item.mimeType });
  try {
    return parse(text);
  } catch {
    throw new DocumentError('damaged', `${item.path} is damaged: its data cannot be read.`);
  }
}

/** The items of a list that have this shape. One that is faulty does not cost the reader the others. */
export const wellFormed = <Schema extends v.GenericSchema>(
  schema: Schema,
  list: unknown,
): v.InferOutput<Schema>[] =>
  v.parse(v.array(v.unknown()), list).flatMap((item) => {
    const result = v.safeParse(schema, item);
    return result.success ? [result.output] : [];
  });

/** Scrapers write some fields as text in one place and as a number in another. */
export const textOrNumber = v.pipe(v.union([v.string(), v.number()]), v.transform(String));

/** The first of these entries that the archive has, under old namespaces too. */
export async function firstEntry(archive: Archive, ...paths: string[]): Promise<Item | undefined> {
  for (const path of paths) {
    const item = await findPage(archive, path);
    if (item) return item;
  }
  return undefined;
}

/** A list of links, for a page whose <base> is the archive's root. */
export const linkList = (links: { path: string; title: string }[]): string =>
  `<ul>${links.map(({ path, title }) => `<li><a href="./${escapeHtml(encodePath(path))}">${escapeHtml(title)}</a></li>`).join('')}</ul>`;

/** The start of a made page at `path`, whose addresses count from the archive's root. */
export const pageHead = (path: string, title: string): string =>
  `<meta charset="utf-8"><base href="${'../'.repeat(path.split('/').length - 1) || './'}"><title>${escapeHtml(title)}</title>`;
