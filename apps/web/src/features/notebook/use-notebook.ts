import { placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { useEffect, useMemo, useState } from 'react';
import { useLibrary } from '../../data/archives/catalog';
import { binnedEntries } from '../../data/notes/entries';
import { inBookOrder, inReadingOrder, type Listed } from '../../data/notes/listed-notes';
import type { Question } from '../../data/notes/note-query';
import { useNoteQuery } from '../../data/notes/use-note-query';
import { useProfile, useWorkspace, type WorkspaceView } from '../../data/session/profile';
import { type Filters, readFilters, testFor } from './filters';
import { LostCheck } from './lost-check';
import { useUnseen } from './use-unseen';

export type View = 'all' | 'new' | 'lost' | 'bin';
type Counted = Exclude<View, 'bin'>;

export interface Notebook {
  /** As much of the view as was asked for. */
  notes: Listed[];
  counts: Record<View, number>;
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

/** `search` is the notebook's query string. `pinned` notes stay in the list when they stop matching it. */
export function useNotebook(
  search: string,
  view: View,
  limit: number,
  pinned: ReadonlySet<string>,
): Notebook {
  const profile = useProfile();
  const isUnseen = useUnseen();
  const editions = String(useLibrary().value?.archives.map(({ id }) => id));
  // eslint-disable-next-line react-hooks/exhaustive-deps -- which edition a note is looked for in follows the library
  const lost = useMemo(() => new LostCheck(profile), [profile, editions]);
  const [tagsByPage] = useState(() => new Map<string, string[]>());
  const filters = JSON.stringify(readFilters(new URLSearchParams(search)));
  const passes = useMemo(() => testFor(JSON.parse(filters) as Filters), [filters]);

  const question = useMemo(
    (): Question<Counted | `any-${Counted}`> => ({
      views: {
        all: passes,
        new: (entry) => isUnseen(entry) && passes(entry),
        lost: (entry) => lost.isLost(entry) && passes(entry),
        'any-all': () => true,
        'any-new': isUnseen,
        'any-lost': lost.isLost,
      },
      onPage(page, notes) {
        const entries = notes.map(({ entry }) => entry);
        lost.consider(page, entries);
        const tags = new Set(entries.flatMap(({ annotation }) => annotation.tags));
        if (tags.size > 0) tagsByPage.set(page, [...tags]);
        else tagsByPage.delete(page);
      },
    }),
    [passes, isUnseen, lost, tagsByPage],
  );
  const [{ notes, counts, isDone, isStale, error }, query] = useNoteQuery<Counted | `any-${Counted}`>(
    question,
    view === 'bin' ? { view: 'all', limit: 0 } : { view, limit, pinned },
  );
  useEffect(() => lost.start((pages) => query.refresh(pages)), [lost, query]);

  const wholeBin = useWorkspace(listBin);
  const bin = useMemo(() => wholeBin.filter(({ entry }) => passes(entry)), [wholeBin, passes]);
  const binned = bin.map(({ entry }) => entry);
  return {
    notes: view === 'bin' ? bin.slice(0, limit) : notes,
    counts: { all: counts.all ?? 0, new: counts.new ?? 0, lost: counts.lost ?? 0, bin: bin.length },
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
