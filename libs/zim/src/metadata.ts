import { decodeText } from './bytes';
import type { Archive } from './reader/archive';
import type { Item } from './reader/entry';
import { archiveNameOf, workOf } from './work';

/** No archive has nearly this many; it bounds the work that a damaged one can cause. */
const MAX_METADATA_ENTRIES = 1000;
const MAX_METADATA_BYTES = 4 << 20;

export interface ArchiveDescription {
  id: string;
  /** The file name less `.zim`. */
  name: string;
  work: string;
  title: string;
  description: string;
  language: string;
  date: string;
  flavour: string;
  articleCount: number;
  /** How many PDF and EPUB files it holds, if any. */
  bookFileCount?: number;
  sizeBytes: number;
  mainPath: string | null;
  hasIllustration: boolean;
}

/** Every metadata entry by name, illustrations included. */
export async function metadataItems(archive: Archive): Promise<Map<string, Item>> {
  const { start, end } = await archive.range('M');
  const items = new Map<string, Item>();
  for await (const entry of archive.entries({ start, end: Math.min(end, start + MAX_METADATA_ENTRIES) })) {
    items.set(archive.hasNewNamespaces ? entry.path : entry.path.slice(2), await archive.resolve(entry));
  }
  return items;
}

/** The metadata that is text. */
export async function readMetadata(archive: Archive): Promise<Record<string, string>> {
  const texts: [string, string][] = [];
  for (const [name, item] of await metadataItems(archive)) {
    const isPicture = name.startsWith('Illustration_') || item.mimeType.startsWith('image/');
    if (isPicture || (await archive.sizeOf(item)) > MAX_METADATA_BYTES) continue;
    texts.push([name, decodeText(await archive.read(item))]);
  }
  return Object.fromEntries(texts);
}

/** The cover: the illustration of this size, or else the largest, or else an old archive's favicon. */
export async function findIllustration(archive: Archive, size?: number): Promise<Item | undefined> {
  const covers = [...(await metadataItems(archive))]
    .map(([name, item]) => ({ width: Number(/^Illustration_(\d+)x\d+@/.exec(name)?.[1]), item }))
    .filter(({ width }) => width > 0)
    .sort((a, b) => b.width - a.width);
  const cover = covers.find(({ width }) => width === size) ?? covers[0];
  if (cover || archive.hasNewNamespaces) return cover?.item;
  for (const path of ['-/favicon', '-/favicon.png', 'I/favicon.png', 'I/favicon']) {
    const favicon = await archive.findItem(path);
    if (favicon) return favicon;
  }
  return undefined;
}

export async function describeArchive(archive: Archive): Promise<ArchiveDescription> {
  const metadata = await readMetadata(archive);
  const bookFileCount = countTypes(metadata.Counter, 'application/(?:pdf|epub\\+zip)');
  const fileName = archive.source.name;
  const name = archiveNameOf(fileName);
  return {
    id: archive.id,
    name,
    work: workOf({ name: metadata.Name, flavour: metadata.Flavour, fileName }),
    title: metadata.Title?.trim() || name,
    description: metadata.Description ?? '',
    language: metadata.Language ?? '',
    date: metadata.Date ?? '',
    flavour: (metadata.Flavour ?? '').replace(/^_/, ''),
    // Title lists count redirects too.
    articleCount: countTypes(metadata.Counter, 'text/html') ?? (await archive.titles()).length,
    bookFileCount,
    sizeBytes: archive.source.size,
    mainPath: (await archive.mainItem())?.path ?? null,
    hasIllustration: (await findIllustration(archive)) !== undefined,
  };
}

/** `Counter` reads `text/html=12;image/png=3`, and a type may have parameters. Undefined if no type matches. */
function countTypes(counter: string | undefined, types: string): number | undefined {
  const pattern = new RegExp(String.raw`(?:^|;)${types}(?:; ?[a-z-]+=[^;=]+)*=(\d+)`, 'g');
  const counts = [...(counter ?? '').matchAll(pattern)];
  return counts.length > 0 ? counts.reduce((sum, [, count]) => sum + Number(count), 0) : undefined;
}

/** Pictures, videos and sounds, by the `Counter` metadata. */
export const countMedia = (counter: string | undefined): number =>
  countTypes(counter, '(?:image|video|audio)/[^;=]+') ?? 0;
