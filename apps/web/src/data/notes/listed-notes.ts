import { type Folded, pageOf, placeOf, rootFinder, type Target } from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';
import type { WorkspaceView } from '../session/profile';
import { foldEntries, isReadable } from './entries';

/** A note in a list. A reply is listed where its thread is. */
export interface Listed {
  entry: Folded<Entry>;
  place: Target;
  threadKey: string;
}

const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

type PagePlace = Pick<Target, 'work' | 'path' | 'title'>;

export const inBookOrder = (a: PagePlace, b: PagePlace): number =>
  compareText(a.work, b.work) || compareText(a.title ?? a.path, b.title ?? b.path);

/** By place on the page. No clock has a say. */
export const inReadingOrder = (a: Listed, b: Listed): number =>
  (a.place.page ?? 0) - (b.place.page ?? 0) ||
  (a.place.position ?? -1) - (b.place.position ?? -1) ||
  compareText(a.threadKey, b.threadKey) ||
  (a.entry.annotation.turn ?? -1) - (b.entry.annotation.turn ?? -1) ||
  compareText(a.entry.key, b.entry.key);

const pages = new WeakMap<Target, string>();

/** Asked of each of the user's notes for every few pages that are read. */
export const cachedPageOf = (place: Target): string =>
  pages.get(place) ?? pages.set(place, pageOf(place)).get(place)!;

interface ListOptions {
  followsThreads?: boolean;
  /** Hears of each reply that was written on one page and is listed on another. */
  onElsewhere?(writtenOn: string, listedOn: string): void;
}

/** What the user may see on each of these pages. */
export async function listPages(
  workspace: WorkspaceView,
  layers: LayerReplica[],
  wanted: string[],
  { followsThreads = true, onElsewhere }: ListOptions = {},
): Promise<Map<string, Listed[]>> {
  const others = await workspace.others.read(wanted);
  const lists = new Map<string, Listed[]>(wanted.map((page) => [page, []]));
  const mayBear = ({ annotation: { target, replyTo, reattached } }: Entry): boolean =>
    Boolean(replyTo ?? reattached) || lists.has(cachedPageOf(target));
  for (const layer of layers) {
    const entries = foldEntries(layer, [
      ...layer.written.filter(mayBear),
      ...others.filter((each) => each.layer === layer),
    ]);
    const byName = new Map(entries.map((entry) => [`${entry.sidecar}/${entry.annotation.id}`, entry]));
    const rootOf = rootFinder<Entry>(
      ({ annotation: { replyTo } }) => replyTo && byName.get(`${replyTo.sidecar}/${replyTo.id}`),
    );
    for (const entry of entries) {
      if (entry.annotation.signal || !isReadable(entry)) continue;
      const root = rootOf(entry) ?? entry;
      const place = placeOf((followsThreads ? root : entry).annotation);
      const [writtenOn, listedOn] = [cachedPageOf(placeOf(entry.annotation)), cachedPageOf(place)];
      if (writtenOn !== listedOn) onElsewhere?.(writtenOn, listedOn);
      lists.get(listedOn)?.push({ entry, place, threadKey: root.key });
    }
  }
  lists.forEach((list) => list.sort(inReadingOrder));
  return lists;
}
