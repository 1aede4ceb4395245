import {
  type Annotation,
  type Folded,
  pageOf,
  placeOf,
  rootFinder,
  stageOf,
  type Target,
} from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';
import { currentWork } from '../archives/work-names';
import type { WorkspaceView } from '../session/profile';
import { foldEntries, isReadable } from './entries';
import { peopleOf } from './group-authors';

/** A note in a list. A reply is listed where its thread is. */
export interface Listed {
  entry: Folded<Entry>;
  place: Target;
  threadKey: string;
  /** The note that its thread starts from, if the user may see that. */
  root?: Entry;
  /** The user wrote some note of its thread. */
  isInOwnThread?: boolean;
  /** The strokes that follow this one, where each was stored as a drawing of its own. They are listed as one. */
  moreInk?: Entry[];
}

const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

let collator: Intl.Collator | undefined;

/** Section 1.2 comes before 1.10. */
export const compareTitles = (a: string, b: string): number =>
  (collator ??= new Intl.Collator(undefined, { numeric: true })).compare(a, b);

/** Whether it is the user's own, or a group note that they had a part in. */
export const isOwn = (entry: Entry): boolean => peopleOf(entry).includes(entry.layer.ownSidecar);

export type PagePlace = Pick<Target, 'work' | 'path' | 'title'>;

export const inBookOrder = (a: PagePlace, b: PagePlace): number =>
  (a.work === b.work ? 0 : compareText(currentWork(a.work), currentWork(b.work))) ||
  compareTitles(a.title ?? a.path, b.title ?? b.path) ||
  compareText(a.path, b.path);

/** By place on the page. No clock has a say. */
export const inReadingOrder = (a: Listed, b: Listed): number =>
  stageOf(a.place) - stageOf(b.place) ||
  (a.place.position ?? -1) - (b.place.position ?? -1) ||
  compareText(a.threadKey, b.threadKey) ||
  Number(b.entry.key === b.threadKey) - Number(a.entry.key === a.threadKey) ||
  (a.entry.annotation.turn ?? -1) - (b.entry.annotation.turn ?? -1) ||
  compareText(a.entry.key, b.entry.key);

const pages = new WeakMap<Target, string>();

/** Asked of each of the user's notes for every few pages that are read. */
export const cachedPageOf = (place: Target): string =>
  pages.get(place) ?? pages.set(place, pageOf(place)).get(place)!;

export const entriesOf = ({ entry, moreInk = [] }: Listed): Entry[] => [entry, ...moreInk];

/** Joins bare strokes by one person that follow each other on a page. */
function withInkJoined(list: Listed[]): Listed[] {
  const open = new Map<string, Listed>();
  return list.filter((note, at) => {
    const { layer, sidecar, annotation } = note.entry;
    const isBareStroke =
      annotation.strokes?.length === 1 &&
      annotation.note === '' &&
      annotation.tags.length === 0 &&
      list[at + 1]?.threadKey !== note.threadKey;
    if (!isBareStroke) {
      open.clear();
      return true;
    }
    const key = `${layer.key}/${sidecar}/${note.place.page}/${note.isInOwnThread}`;
    const first = open.get(key);
    if (first) (first.moreInk ??= []).push(note.entry);
    else open.set(key, note);
    return !first;
  });
}

/** A reply that is listed without its thread keeps that thread's passage. */
function listedPlaceOf(annotation: Annotation): Target {
  const [place, { threadPlace, reattached }] = [placeOf(annotation), annotation];
  return threadPlace && !reattached && cachedPageOf(threadPlace) === cachedPageOf(place)
    ? threadPlace
    : place;
}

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
    const shown = entries.filter((entry) => !entry.annotation.signal && isReadable(entry));
    const ownThreads = new Set(shown.filter(isOwn).map((entry) => rootOf(entry) ?? entry));
    for (const entry of shown) {
      const root = rootOf(entry) ?? entry;
      const place = listedPlaceOf((followsThreads ? root : entry).annotation);
      const [writtenOn, listedOn] = [cachedPageOf(placeOf(entry.annotation)), cachedPageOf(place)];
      if (writtenOn !== listedOn) onElsewhere?.(writtenOn, listedOn);
      lists.get(listedOn)?.push({
        entry,
        place,
        threadKey: root.key,
        root: isReadable(root) ? root : undefined,
        isInOwnThread: ownThreads.has(root),
      });
    }
  }
  for (const [page, list] of lists) lists.set(page, withInkJoined(list.sort(inReadingOrder)));
  return lists;
}
