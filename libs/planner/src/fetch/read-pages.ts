import { type Archive, byStoredOrder, isHtml, type Item, type PackProfile } from '@postil/zim';
import type { Links } from '../select/leads';
import { type References, scanHtml } from '../select/references';
import type { Asset, Assets } from './assets';

export interface Page {
  item: Item;
  content: Uint8Array;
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

export function byCluster(items: Item[]): Item[][] {
  const clusters: Item[][] = [];
  for (const item of items.toSorted(byStoredOrder)) {
    if (clusters.at(-1)?.[0]!.cluster === item.cluster) clusters.at(-1)!.push(item);
    else clusters.push([item]);
  }
  return clusters;
}

/** Reads pages a few clusters at a time, so that each cluster is fetched and unpacked once. */
export async function* readPages(
  archive: Archive,
  assets: Assets,
  clusters: Iterable<Item[]>,
  media: PackProfile['media'],
): AsyncGenerator<Page[]> {
  const readCluster = async (items: Item[]): Promise<Unscanned[]> => {
    const contents = await archive.readTogether(items);
    // A copy lets the rest of the cluster go. Thousands of small ones would fragment the memory.
    const joined = new Uint8Array(contents.reduce((sum, { length }) => sum + length, 0));
    let end = 0;
    return contents.map((content, at) => {
      joined.set(content, end);
      const copy = joined.subarray(end, (end += content.length));
      return { item: items[at]!, content: copy, isLastOfCluster: at === items.length - 1 };
    });
  };
  const scanGroup = async (read: Unscanned[]): Promise<Page[]> => {
    const scans = read.map(({ item, content }) =>
      scanHtml(item.path, isHtml(item) ? new TextDecoder().decode(content) : ''),
    );
    const wanted = (scan: References): string[] => [
      ...scan.resources,
      ...(media === 'all' ? scan.media : []),
    ];
    const found = await assets.find(scans.flatMap(wanted));
    const extras = media === 'all' && found.has(CRAWLER_SCRIPT) ? await assets.loadedByScripts() : [];
    return read.map((page, at) => {
      const scan = scans[at]!;
      const needed = new Set(wanted(scan));
      // A set also visits what is added to it meanwhile.
      for (const path of needed) found.get(path)?.needs.forEach((next) => needed.add(next));
      return {
        ...page,
        links: [...scan.links],
        mentions: [...scan.links.keys(), ...scan.navigation],
        assets: [...needed]
          .flatMap((path) => found.get(path) ?? [])
          .filter((asset) => media === 'all' || !asset.isMedia)
          // `File:Map.png` may be a page about a picture.
          .filter(({ path, item }) => !isHtml(item) || scan.resources.has(path))
          .concat(extras.filter(({ path }) => !needed.has(path))),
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
