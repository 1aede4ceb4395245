import type { Placements } from '@postil/reader-frame';
import { useEffect, useMemo, useRef, useState } from 'react';
import { choosePerson } from '../../../data/addresses/reader-address';
import { filterNotes, isFiltering, isMine, type NoteFilter } from '../../../data/notes/note-filter';
import { groupByPassage, type NoteGroup } from '../../../data/notes/note-groups';
import type { PageNote } from '../../../data/notes/page-notes';
import { isOpenQuestion } from '../../../data/notes/questions';
import { seenNotesOf, useSeenNotes } from '../../../data/notes/seen-notes';
import { useProfile } from '../../../data/session/profile';
import { locale } from '../../../i18n';
import type { AnnotatedPage } from '../use-annotated-page';

/** The page's notes as the reader has chosen to see them. */
export interface Margin {
  filter: NoteFilter;
  setFilter(filter: NoteFilter): void;
  isFiltered: boolean;
  /** How many of the listed notes pass. */
  count: number;
  groups: NoteGroup[];
}

const NO_NOTES: PageNote[] = [];
const UNPLACED: Placements = new Map();

/** One's own bare highlight or drawing speaks for itself. */
export const saysSomething = ({ entry: { annotation }, replies }: PageNote): boolean =>
  !['highlight', 'drawing'].includes(annotation.kind) ||
  Boolean(annotation.note || annotation.question) ||
  annotation.tags.length + replies.length > 0;

/** Filters and groups the notes, and has the frame paint and count only those. The filter outlasts the page. */
export function useMargin(page: AnnotatedPage | undefined, person: string): Margin {
  const profile = useProfile();
  const [chosen, setChosen] = useState<NoteFilter>({});
  const { frame, target, player, notes = NO_NOTES, listed = NO_NOTES, placements = UNPLACED } = page ?? {};
  const focusId = page?.focus?.markId;
  const [filter, since] = useMemo(() => [{ ...chosen, person }, new Date().toISOString()], [chosen, person]);
  const isFiltered = isFiltering(filter);
  const loads = useSeenNotes((seen) => (filter.unreadAt === undefined ? 0 : seen.loads));

  const leftOut = useMemo(() => {
    const passing = new Set(isFiltered ? filterNotes(notes, filter, seenNotesOf(profile)) : notes);
    // What the reader makes or opens must not vanish as they do it.
    const isFresh = ({ entry }: PageNote): boolean =>
      !entry.received && entry.annotation.created >= since && isMine(entry);
    return notes
      .filter((note) => !passing.has(note) && note.markId !== focusId && !isFresh(note))
      .map(({ markId }) => markId);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- `loads` stands for what is known to be unread
  }, [notes, filter, isFiltered, since, focusId, profile, loads]);

  const groups = useMemo(() => {
    const out = new Set(leftOut);
    const grouped = groupByPassage(
      listed.filter(({ markId }) => !out.has(markId)),
      placements,
    );
    // A video's notes go by time, whichever language's transcript they are on.
    const startOf = ({ head: { markId, place } }: NoteGroup): number =>
      player?.momentOf(place, placements.get(markId))?.start ?? -1;
    return player ? grouped.sort((a, b) => startOf(a) - startOf(b)) : grouped;
  }, [listed, leftOut, placements, player]);

  const sent = useRef({ target, json: '' });
  useEffect(() => {
    if (placements.size === 0) return;
    const passages = groups.flatMap(({ head: { markId, place }, notes }) => {
      if (!place.quote && !place.section && !place.page) return [];
      const allMine = notes.every(({ entry }) => isMine(entry));
      const count = allMine && !notes.some(saysSomething) ? 0 : notes.length;
      return { markId, count, isMine: allMine, isStuck: notes.some(isOpenQuestion) };
    });
    const side = document.dir === 'rtl' ? 'left' : 'right';
    const margin = { passages, filteredOut: leftOut, side, locale: locale() } as const;
    // Each keystroke in a note comes here, and the frame would measure every passage again.
    const json = JSON.stringify(margin);
    if (sent.current.target === target && sent.current.json === json) return;
    sent.current = { target, json };
    frame?.view.setMargin(margin);
  }, [frame, target, groups, leftOut, placements]);

  return {
    filter,
    isFiltered,
    groups,
    count: groups.reduce((sum, { notes }) => sum + notes.length, 0),
    setFilter({ person: next = '', ...rest }) {
      page?.setFocus(undefined);
      setChosen(rest);
      if (next !== person) choosePerson(next);
    },
  };
}
