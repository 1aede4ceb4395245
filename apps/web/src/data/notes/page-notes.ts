import { pageKey } from '@postil/anchoring';
import { placeOf, rootFinder, type Target, threadPlaceOf } from '@postil/annotations';
import { fileOf, pdfPageOf } from '@postil/documents/core';
import type { Mark } from '@postil/reader-frame';
import type { Entry } from '@postil/sync-client';
import { runsOf } from './drawing-runs';
import { isHidden } from './entries';

/** An annotation as it shows on one page. A link shows twice: where it starts and where it leads. */
export interface PageNote {
  markId: string;
  entry: Entry;
  place: Target;
  /** This is the far end of a link. */
  incoming: boolean;
  replies: Entry[];
  /** "Me too" and verdicts on a question: see `stateOf`. */
  signals: Entry[];
}

export const farEndMarkId = (entry: Entry): string => `${entry.key}/to`;

/** Tells one marked passage from another. */
export const passageKey = ({ path, quote }: Target): string =>
  `${path}\n${quote?.prefix}\n${quote?.exact}\n${quote?.suffix}`;

type PlaceTest = (place: Target) => boolean;

/**
 * Tells the places on a page. `renamed` gives the paths here of pages that were marked in other editions, and
 * `moved` the chapters of passages that had to be looked for in a whole book. `names` are all that the work has had.
 */
export function placesOn(
  page: Target,
  renamed: ReadonlyMap<string, string | null>,
  moved: ReadonlyMap<string, string>,
  names = [page.work],
): PlaceTest {
  // Asked of every note on the device at each keystroke, so each path is worked out once.
  const verdicts = new Map<string, boolean>();
  return (place) => {
    const { work, path, archiveId } = place;
    if (!names.includes(work)) return false;
    const chapter =
      moved.size > 0 &&
      (archiveId !== page.archiveId || path === fileOf(path)) &&
      moved.get(passageKey(place));
    if (chapter) return chapter === page.path;
    if (path === page.path || (pdfPageOf(path) && fileOf(path) === page.path)) return true;
    // Within one edition, `Name` and `Name.html` may be two pages.
    if (archiveId === page.archiveId) return false;
    if (!verdicts.has(path)) {
      const pathHere = renamed.get(path);
      verdicts.set(path, pathHere ? pathHere === page.path : pageKey(path) === pageKey(page.path));
    }
    return verdicts.get(path)!;
  };
}

/** A quick first cut. A reply follows its thread, and a reattached note takes its thread away, so those stay in. */
export const bearsOnPage = (
  { annotation: { target, linkTo, replyTo, reattached } }: Entry,
  isHere: PlaceTest,
): boolean => Boolean(replyTo || reattached || isHere(target) || (linkTo && isHere(linkTo)));

export function notesOnPage(entries: Entry[], isHere: PlaceTest, placeHere = placeOf): PageNote[] {
  const threads = groupReplies(entries);
  return entries.flatMap((entry) => {
    const { annotation } = entry;
    if (annotation.signal || threads.isInThread(entry)) return [];
    const ends = [
      { markId: entry.key, place: standingOf(entry, isHere, placeHere), incoming: false },
      ...(annotation.linkTo
        ? [{ markId: farEndMarkId(entry), place: annotation.linkTo, incoming: true }]
        : []),
    ];
    return ends
      .filter(({ place }) => isHere(place))
      .map((end) => ({
        ...end,
        entry,
        replies: threads.repliesTo(entry),
        signals: threads.signalsOn(entry),
      }));
  });
}

/** A reply that has lost its note stays on that note's passage. */
function standingOf({ layer, annotation }: Entry, isHere: PlaceTest, placeHere: typeof placeOf): Target {
  const { replyTo, threadPlace, reattached } = annotation;
  if (!replyTo || reattached) return placeHere(annotation);
  // In the user's own bin, or by someone whom they have switched off.
  const parent = layer.entry(replyTo.sidecar, replyTo.id);
  const place = (parent && threadPlaceOf(parent.annotation)) ?? threadPlace;
  return place && isHere(place) ? place : annotation.target;
}

const NO_REPLIES: Entry[] = [];

/** Deleting a note must not silence those who answered it: the first of them then heads the thread. */
function groupReplies(entries: Entry[]): {
  isInThread(entry: Entry): boolean;
  repliesTo(entry: Entry): Entry[];
  signalsOn(entry: Entry): Entry[];
} {
  const replies = entries.filter(({ annotation }) => annotation.replyTo);
  const byKey = new Map(replies.length > 0 ? entries.map((entry) => [entry.key, entry]) : []);
  const parentKey = ({ layer, annotation: { replyTo } }: Entry): string =>
    `${layer.key}/${replyTo!.sidecar}/${replyTo!.id}`;
  const orphans = replies.filter((reply) => !reply.annotation.signal && !byKey.has(parentKey(reply)));
  for (const orphan of orphans.sort(byTurn))
    if (!byKey.has(parentKey(orphan))) byKey.set(parentKey(orphan), orphan);
  const rootOf = rootFinder((entry: Entry) => {
    const parent = entry.annotation.replyTo && byKey.get(parentKey(entry));
    return parent === entry ? undefined : parent;
  });
  const threads = new Map<string, Entry[]>();
  const signals = new Map<string, Entry[]>();
  const inThread = new Set<Entry>();
  for (const reply of replies) {
    const root = rootOf(reply);
    if (!root || root === reply) continue;
    inThread.add(reply);
    const lists = reply.annotation.signal ? signals : threads;
    if (!lists.get(root.key)?.push(reply)) lists.set(root.key, [reply]);
  }
  threads.forEach((thread) => thread.sort(byTurn));
  return {
    isInThread: (entry) => inThread.has(entry),
    repliesTo: (entry) => threads.get(entry.key) ?? NO_REPLIES,
    signalsOn: (entry) => signals.get(entry.key) ?? NO_REPLIES,
  };
}

const byTurn = (a: Entry, b: Entry): number =>
  (a.annotation.turn ?? 0) - (b.annotation.turn ?? 0) || (a.key < b.key ? -1 : 1);

/** What the frame needs of a target to find it. A hit or a citation names a PDF's page in its path. */
export const anchorOf = ({
  path,
  quote,
  position,
  page = pdfPageOf(path),
  area,
  archiveId,
  section,
}: Target): Partial<Mark> => ({ quote, position, page, area, archiveId, section });

export function toMarks(notes: PageNote[], ownSidecar: string): Mark[] {
  const runs = runsOf(notes.map(({ entry }) => entry));
  return notes
    .filter(({ entry }) => !isHidden(entry))
    .map(({ markId, entry, entry: { annotation, sidecar }, place }) => ({
      id: markId,
      kind: annotation.replyTo && place.quote ? 'highlight' : annotation.kind,
      color: annotation.color,
      strokes: annotation.strokes,
      run: runs.get(entry),
      mine: sidecar === ownSidecar,
      ...anchorOf(place),
    }));
}
