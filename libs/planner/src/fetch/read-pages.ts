import { isPage } from '@postil/documents';
import { byStoredOrder, isCompressible, type Item, type PackProfile } from '@postil/zim';
import type { PackSource } from '../pack-source';
import type { Links } from '../select/link-targets';
import type { Asset } from './assets';
import { type Scan, scanPage } from './scan-page';

export interface Page {
  item: Item;
  /** Undefined for a PDF, an EPUB or a film, which may be huge. It is then the first of its own assets. */
  content?: Uint8Array;
  sizeBytes: number;
  /** What it reads as, if that was asked for. */
  html: string;
  /** The entry of the page that it stands for, if it is a stub. */
  target?: string;
  links: Links;
  /** Every path that it links to, navigation included. */
  mentions: string[];
  assets: Asset[];
  isLastOfCluster: boolean;
}

type Unscanned = Pick<Page, 'item' | 'content' | 'isLastOfCluster'>;

/** One group is fetched while the one before it is worked on, so twice this many clusters are in memory. */
const CLUSTERS_PER_GROUP = 4;
/** What is found in more pages than this would outlive the young generation, and pile up as garbage. */
const PAGES_PER_GROUP = 200;

/** Zimit puts this in every page of a site that it has crawled. */
const CRAWLER_SCRIPT = '_zim_static/wombat.js';

export const isStreamed = ({ mimeType }: Item): boolean => !isCompressible(mimeType);

export function byCluster(items: Item[]): Item[][] {
  const clusters: Item[][] = [];
  for (const item of [...items].sort(byStoredOrder)) {
    if (clusters.at(-1)?.[0]!.cluster === item.cluster) clusters.at(-1)!.push(item);
    else clusters.push([item]);
  }
  return clusters;
}

/** Reads pages a few clusters at a time, so that each cluster is fetched and unpacked once. */
export async function* readPages(
  { archive, documents, assets }: PackSource,
  clusters: Iterable<Item[]>,
  media: PackProfile['media'],
  keepsHtml = false,
): AsyncGenerator<Page[]> {
  const readCluster = async (items: Item[]): Promise<Unscanned[]> => {
    const contents = await archive.readTogether(items.filter((item) => !isStreamed(item)));
    // A copy lets the rest of the cluster go. Thousands of small ones would fragment the memory.
    const joined = new Uint8Array(contents.reduce((sum, { length }) => sum + length, 0));
    let end = 0;
    let next = 0;
    return items.map((item, at) => {
      const content = isStreamed(item) ? undefined : contents[next++]!;
      if (content) joined.set(content, end);
      const copy = content && joined.subarray(end, (end += content.length));
      return { item, content: copy, isLastOfCluster: at === items.length - 1 };
    });
  };
  const scanGroup = async (read: Unscanned[]): Promise<Page[]> => {
    const scans: Scan[] = [];
    for (const { item, content = new Uint8Array() } of read) {
      const scan = await scanPage(documents, item, content);
      if (isStreamed(item)) scan.resources.add(item.path);
      scans.push(keepsHtml ? scan : { ...scan, html: '' });
    }
    const wanted = (scan: Scan): string[] => [...scan.resources, ...(media === 'all' ? scan.media : [])];
    const found = await assets.find(scans.flatMap(wanted));
    const extras = media === 'all' && found.has(CRAWLER_SCRIPT) ? await assets.loadedByScripts() : [];
    const shared = (await assets.ofLayout()).filter((asset) => media === 'all' || !asset.isMedia);
    return read.map((page, at) => {
      const scan = scans[at]!;
      const needed = new Set(wanted(scan));
      // A set also visits what is added to it meanwhile.
      for (const path of needed) found.get(path)?.needs.forEach((next) => needed.add(next));
      const isItself = (path: string): boolean => path === page.item.path || path === scan.target;
      return {
        ...page,
        sizeBytes: page.content?.length ?? found.get(page.item.path)?.size ?? 0,
        html: scan.html,
        target: scan.target,
        links: [...scan.links],
        mentions: [...scan.links.keys(), ...scan.navigation],
        assets: [...needed]
          .flatMap((path) => found.get(path) ?? [])
          .map((asset) => (asset.isMedia && isItself(asset.path) ? { ...asset, isMedia: false } : asset))
          .filter((asset) => media === 'all' || !asset.isMedia)
          // `File:Map.png` may be a page about a picture.
          .filter(({ path, item }) => !isPage(item) || scan.resources.has(path))
          .concat([...extras, ...shared].filter(({ path }) => !needed.has(path) && path !== page.item.path)),
      };
    });
  };
  const rest = clusters[Symbol.iterator]();
  const startNext = (): Promise<Unscanned[]> | undefined => {
    const some = Array.from({ length: CLUSTERS_PER_GROUP }, () => rest.next()).flatMap(({ done, value }) =>
      done ? [] : [value],
    );
    if (some.length === 0) return undefined;
    const group = Promise.all(some.map(readCluster)).then((read) => read.flat());
    // Its failure is met when it is awaited, or not at all if the caller stops first.
    group.catch(() => {});
    return group;
  };

  let next = startNext();
  try {
    while (next) {
      const current = next;
      next = startNext();
      const read = await current;
      while (read.length > 0) yield await scanGroup(read.splice(0, PAGES_PER_GROUP));
    }
  } finally {
    await next?.catch(() => {});
  }
}
