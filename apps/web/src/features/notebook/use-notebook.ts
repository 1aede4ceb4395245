import { placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { useEffect, useMemo, useState } from 'react';
import { useLibrary } from '../../data/archives/catalog';
import { usePins } from '../../data/archives/pinned-edition';
import { binnedEntries } from '../../data/notes/entries';
import { entriesOf, inBookOrder, inReadingOrder, isOwn, type Listed } from '../../data/notes/listed-notes';
import type { NoteTest, Question } from '../../data/notes/note-query';
import { outlinesOf } from '../../data/notes/outlines';
import { useNoteQuery } from '../../data/notes/use-note-query';
import { useProfile, useWorkspace, type WorkspaceView } from '../../data/session/profile';
import { type Filters, readFilters, testFor } from './filters';
import { LostCheck } from './lost-check';
import { useUnseen } from './use-unseen';

export type View = 'mine' | 'all' | 'new' | 'lost' | 'bin';
type Listable = Exclude<View, 'bin'>;
/** `own` is `mine` without other people's part in the threads. */
type Counted = Listable | `any-${Listable}` | 'own';

export interface Notebook {
  /** As much of the view as was asked for. */
  notes: Listed[];
  counts: Record<View | 'own', number>;
  /** The counts are whole. */
  isDone: boolean;
  /** They are still growing. Before that, for a moment, they are those of the last search. */
  isCounting: boolean;
  error?: unknown;
  /** The view has notes, but the filters let none through. */
  isFilteredOut: boolean;
  bin: Entry[];
  tags: string[];
  isUnseen(entry: Entry): boolean;
  lost: LostCheck;
  /** All of the view. */
  entries(): Promise<Entry[]>;
}

/** The bin holds only what the user can change, which is all in memory. */
const listBin = (workspace: WorkspaceView): Listed[] =>
  binnedEntries(workspace)
    .map((entry) => ({ entry, place: placeOf(entry.annotation), threadKey: entry.key }))
    .sort((a, b) => inBookOrder(a.place, b.place) || inReadingOrder(a, b));

/** A note that passes the filters brings its replies. */
const inOwnThreads =
  (passes: NoteTest): NoteTest =>
  (entry, note) =>
    !!note.isInOwnThread && (passes(entry, note) || (!!note.root && passes(note.root, note)));

/** `search` is the notebook's query string. `pinned` notes stay in the list when they stop matching it. */
export function useNotebook(
  search: string,
  view: View,
  limit: number,
  pinned: ReadonlySet<string>,
): Notebook {
  const profile = useProfile();
  const outlines = outlinesOf(profile);
  const isUnseen = useUnseen();
  const editions = JSON.stringify([
    useLibrary().value?.archives.map(({ id, work, held }) => [id, work, held]),
    usePins(),
  ]);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- which edition a note is looked for in follows the library
  const lost = useMemo(() => new LostCheck(profile), [profile, editions]);
  const [tagsByPage] = useState(() => new Map<string, string[]>());
  const filters = JSON.stringify(readFilters(new URLSearchParams(search)));
  const passes = useMemo(() => testFor(JSON.parse(filters) as Filters), [filters]);

  const question = useMemo(
    (): Question<Counted> => ({
      views: {
        mine: inOwnThreads(passes),
        own: (entry, note) => isOwn(entry) && inOwnThreads(passes)(entry, note),
        all: passes,
        new: (entry, note) => isUnseen(entry) && passes(entry, note),
        lost: (entry, note) => entriesOf(note).some(lost.needsReattach) && passes(entry, note),
        'any-mine': (_entry, note) => !!note.isInOwnThread,
        'any-all': () => true,
        'any-new': isUnseen,
        'any-lost': (_entry, note) => entriesOf(note).some(lost.needsReattach),
      },
      order: () => outlines.order(),
      onPage(page, notes) {
        const entries = notes.flatMap(entriesOf);
        lost.consider(page, entries);
        if (notes[0]) void outlines.learnBooks([notes[0].place]);
        const tags = new Set(entries.flatMap(({ annotation }) => annotation.tags));
        if (tags.size > 0) tagsByPage.set(page, [...tags]);
        else tagsByPage.delete(page);
      },
    }),
    [passes, isUnseen, lost, tagsByPage, outlines],
  );
  const [{ notes, counts, isDone, isStale, error }, query] = useNoteQuery<Counted>(
    question,
    view === 'bin' ? { view: 'all', limit: 0 } : { view, limit, pinned },
  );
  useEffect(() => lost.start((pages) => query.refresh(pages)), [lost, query]);
  useEffect(() => outlines.books.subscribe(() => query.reorder()), [outlines, query]);

  const wholeBin = useWorkspace(listBin);
  const bin = useMemo(() => wholeBin.filter((note) => passes(note.entry, note)), [wholeBin, passes]);
  const binned = bin.map(({ entry }) => entry);
  return {
    notes: view === 'bin' ? bin.slice(0, limit) : notes,
    counts: {
      mine: counts.mine ?? 0,
      own: counts.own ?? 0,
      all: counts.all ?? 0,
      new: counts.new ?? 0,
      lost: counts.lost ?? 0,
      bin: bin.length,
    },
    isDone,
    isCounting: !isDone && !isStale,
    error,
    isFilteredOut: (view === 'bin' ? wholeBin.length : (counts[`any-${view}`] ?? 0)) > 0,
    bin: binned,
    tags: [...new Set([...tagsByPage.values()].flat())],
    isUnseen,
    lost,
    entries: () => (view === 'bin' ? Promise.resolve(binned) : query.all(view)),
  };
}
