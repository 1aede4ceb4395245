import type { LibraryArchive } from '@postil/server/library';
import { countMedia, type Item, metadataItems } from '@postil/zim';

/** An archive in Kiwix's terms. */
export interface Book extends LibraryArchive {
  /** The `Name` metadata, which editions share. */
  bookName: string;
  /** As the archive spells it, which may be with an underscore first. */
  flavour: string;
  creator: string;
  publisher: string;
  languages: string[];
  category: string;
  tags: string[];
  mediaCount: number;
  /** By their width in pixels. */
  illustrations: Map<number, Item>;
}

const OLD_TAGS = new Map([
  ['nopic', '_pictures:no'],
  ['novid', '_videos:no'],
  ['nodet', '_details:no'],
  ['_ftindex', '_ftindex:yes'],
]);
/** What Kiwix takes to be so unless a tag says otherwise. */
const ASSUMED_TAGS = ['_ftindex:no', '_pictures:yes', '_videos:yes', '_details:yes'];
const FAVICON_PATHS = ['-/favicon', '-/favicon.png', 'I/favicon.png', 'I/favicon'];
export const FAVICON_SIZE = 48;

const split = (list: string, separator: string): string[] =>
  list
    .split(separator)
    .map((item) => item.trim())
    .filter(Boolean);

function tagsOf(listed: string): string[] {
  const tags = split(listed, ';').map((tag) => OLD_TAGS.get(tag) ?? tag);
  const isStated = (assumed: string): boolean =>
    tags.some((tag) => tag.startsWith(assumed.replace(/\w+$/, '')));
  return [...tags, ...ASSUMED_TAGS.filter((assumed) => !isStated(assumed))];
}

async function illustrationsOf({ archive }: LibraryArchive): Promise<Map<number, Item>> {
  const found = new Map<number, Item>();
  for (const [name, item] of await metadataItems(archive)) {
    const width = /^Illustration_(\d+)x\1@1$/.exec(name)?.[1];
    if (width) found.set(Number(width), item);
  }
  for (const path of archive.hasNewNamespaces ? [] : FAVICON_PATHS) {
    const favicon = found.has(FAVICON_SIZE) ? undefined : await archive.findItem(path);
    if (favicon) found.set(FAVICON_SIZE, favicon);
  }
  return found;
}

export async function describeBook(source: LibraryArchive): Promise<Book> {
  const { Name, Flavour, Creator, Publisher, Tags, Counter } = source.metadata;
  const tags = tagsOf(Tags);
  return {
    ...source,
    bookName: Name,
    flavour: Flavour,
    creator: Creator,
    publisher: Publisher,
    languages: split(source.summary.language, ','),
    category: tags.find((tag) => tag.startsWith('_category:'))?.replace('_category:', '') ?? '',
    tags,
    mediaCount: countMedia(Counter),
    illustrations: await illustrationsOf(source),
  };
}

/** Some scrapers call their PNG `text/plain`. */
export const illustrationType = ({ mimeType }: Item): string =>
  mimeType.startsWith('image/') ? mimeType : 'image/png';
