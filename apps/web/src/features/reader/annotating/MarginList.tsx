import './margin-list.css';
import type { MarginView } from '@postil/reader-frame';
import { type ReactNode, useDeferredValue, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { groupsOn } from '../../../data/notes/layer-choices';
import { isByTeacher, isMine, isSought } from '../../../data/notes/note-filter';
import type { NoteGroup } from '../../../data/notes/note-groups';
import type { PageNote } from '../../../data/notes/page-notes';
import { seenNotesOf } from '../../../data/notes/seen-notes';
import { draftsOf, replyDraftName } from '../../../data/session/drafts';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import type { AnnotatedPage } from '../use-annotated-page';
import { useFrameEvent } from '../use-frame';
import { MarginCard } from './MarginCard';
import { PassageHeading } from './PassageHeading';
import { type Margin, saysSomething } from './use-margin';

/** A thousand cards would stall the page, so the list holds a stretch of passages round the reader's place. */
const STRETCH = 21;
/** With more notes than this the page has enough to do at once, so the cards follow in a task of their own. */
const CROWD = 200;
/** How many of a passage's notes show at first, and how many more at each press. */
const NOTES_SHOWN = { folded: 2, step: 60 };
const NEAR_END_PX = 600;

/** By what does not change as people answer, so that cards stay where they are. */
function rankOf(note: PageNote): number {
  const { entry } = note;
  return [isByTeacher(entry), entry.annotation.question, isMine(entry), saysSomething(note), true].findIndex(
    Boolean,
  );
}

const inOrderOfInterest = (notes: PageNote[]): PageNote[] =>
  [...notes].sort(
    (a, b) => rankOf(a) - rankOf(b) || a.entry.annotation.created.localeCompare(b.entry.annotation.created),
  );

const holding = (markIds: (string | null | undefined)[]) => (group: NoteGroup) =>
  group.notes.some(({ markId }) => markIds.includes(markId));

const around = (index: number): { start: number; end: number } => ({
  start: Math.max(0, index - STRETCH / 3),
  end: Math.max(STRETCH, index + (STRETCH * 2) / 3),
});

/** One flat list, so that a card keeps its state and its caret when a classmate's note turns its passage into a group. */
export function MarginList({ page, margin }: { page: AnnotatedPage; margin: Margin }): ReactNode {
  const { focus, frame } = page;
  const profile = useProfile();
  const deferred = useDeferredValue(margin.groups, []);
  const groups = margin.count > CROWD ? deferred : margin.groups;
  const list = useRef<HTMLUListElement>(null);
  const [range, setRange] = useState({ start: 0, end: STRETCH });
  /** The passage to bring to the top of the list, or null for the list's own top. */
  const [follow, setFollow] = useState<{ markId: string | null }>();
  /** How many notes an unfolded passage shows, by one of its marks. */
  const [unfolded, setUnfolded] = useState(new Map<string, number>());
  const focused = groups.find(holding([focus?.markId]));

  function goTo(markId: string | null): void {
    const index = Math.max(0, groups.findIndex(holding([markId])));
    if (index < range.start || index > range.end - STRETCH / 3) setRange(around(index));
    setFollow({ markId });
  }
  function unfold(group: NoteGroup, count: number): void {
    const next = new Map(unfolded);
    for (const { markId } of group.notes) next.delete(markId);
    setUnfolded(count > 0 ? next.set(group.head.markId, count) : next);
  }

  const [met, setMet] = useState<{ focus?: typeof focus; filter?: Margin['filter'] }>({});
  const focusIndex = focused ? groups.indexOf(focused) : -1;
  const isOutside = focused && (focusIndex < range.start || focusIndex >= range.end);
  if (focused && met.focus !== focus) {
    setMet({ filter: margin.filter, focus });
    if (isOutside) setRange(around(focusIndex));
    // A tap on the text opens all the notes on it.
    if (focus?.tapped && focused.notes.length > 1) setFollow({ markId: focused.head.markId });
    const tapped = groups.filter(holding(focus?.tapped ?? []));
    setUnfolded(
      new Map([...tapped.map(({ head }) => [head.markId, NOTES_SHOWN.step] as const), ...unfolded]),
    );
  } else if (met.filter !== margin.filter && groups === margin.groups) {
    setMet({ ...met, filter: margin.filter });
    goTo(met.filter ? null : (frame.marginView.get()?.nearest ?? null));
  } else if (isOutside && focus?.editing) setRange(around(focusIndex));
  else if (range.start > 0 && range.start >= groups.length) setRange(around(groups.length));

  // The whole passage lights up, and not only the shortest mark under the tap.
  useLayoutEffect(() => {
    if (focus?.tapped && focused && focus.markId !== focused.head.markId && focused.notes.length > 1)
      page.setFocus({ ...focus, markId: focused.head.markId });
  });

  // The margin keeps pace with the article, unless the reader is writing in it or its open card's passage is on view.
  useFrameEvent(frame, 'onMarginView', ({ onView, nearest, hasScrolled }: MarginView) => {
    const isWriting = focus?.editing || !!list.current?.querySelector('textarea:focus, .note-editor');
    if (isWriting || (focused && onView.includes(focused.head.markId))) return;
    if (hasScrolled || (!focus && !follow?.markId && !margin.isFiltered && nearest)) goTo(nearest);
  });
  useEffect(() => {
    if (!follow) return;
    const id = CSS.escape(follow.markId ?? '');
    const row = list.current?.querySelector<HTMLElement>(`[data-passage="${id}"], [data-mark="${id}"]`);
    list.current?.scrollTo({ top: row ? row.offsetTop - 4 : 0 });
  }, [follow]);

  const drafts = draftsOf(profile.workspace.ownSidecar).get();
  const seen = seenNotesOf(profile);
  const shared = {
    page,
    namesGroup: groupsOn(profile.workspace, page.target.work).length > 1,
    isSought: (reply: PageNote['entry']) => isSought(reply, margin.filter, seen),
  };

  function rowsOf(group: NoteGroup): ReactNode[] {
    const { head, notes } = group;
    if (notes.length === 1)
      return [<MarginCard key={head.markId} note={head} active={group === focused} {...shared} />];
    const activeId = focus?.tapped ? undefined : focus?.markId;
    const opened = notes.reduce((most, { markId }) => Math.max(most, unfolded.get(markId) ?? 0), 0);
    // A button in place of one last note would save nothing.
    const canFold = notes.length > NOTES_SHOWN.folded + 1 && !margin.filter.person;
    const limit = opened || (canFold ? NOTES_SHOWN.folded : NOTES_SHOWN.step);
    const shown = inOrderOfInterest(notes).filter(
      ({ markId, entry }, at) => at < limit || markId === activeId || replyDraftName(entry.key) in drafts,
    );
    const rest = notes.length - shown.length;
    return [
      <PassageHeading
        key={`over ${head.markId}`}
        group={group}
        page={page}
        active={group === focused && !activeId}
      />,
      ...shown.map((note) => (
        <MarginCard
          key={note.markId}
          note={note}
          under={head}
          active={note.markId === activeId}
          {...shared}
        />
      )),
      <li
        key={`after ${head.markId}`}
        className="passage-end"
        aria-hidden={rest === 0 && !(opened && canFold)}
      >
        {(rest > 0 || (opened > 0 && canFold)) && (
          <Button
            look="quiet"
            onClick={() => {
              unfold(group, rest > 0 ? limit + NOTES_SHOWN.step : 0);
              if (rest === 0) setFollow({ markId: head.markId });
            }}
          >
            {rest > 0
              ? t('{count, plural, one {Show # more note} other {Show # more notes}}', { count: rest })
              : t('Show fewer')}
          </Button>
        )}
      </li>,
    ];
  }

  const countIn = (some: NoteGroup[]): number => some.reduce((sum, { notes }) => sum + notes.length, 0);
  const showLater = (): void => setRange({ ...range, end: range.end + STRETCH });
  return (
    <ul
      ref={list}
      className="margin-list"
      aria-label={t('Notes on this page')}
      onScroll={({ currentTarget: { scrollTop, scrollHeight, clientHeight } }) =>
        range.end < groups.length && scrollHeight - scrollTop - clientHeight < NEAR_END_PX && showLater()
      }
    >
      {range.start > 0 && (
        <li className="stack">
          <Button onClick={() => setRange({ ...range, start: Math.max(0, range.start - STRETCH) })}>
            {t('Show earlier notes ({count, number})', { count: countIn(groups.slice(0, range.start)) })}
          </Button>
        </li>
      )}
      {groups.slice(range.start, range.end).flatMap(rowsOf)}
      {range.end < groups.length && (
        <li className="stack">
          <Button onClick={showLater}>
            {t('Show later notes ({count, number})', { count: countIn(groups.slice(range.end)) })}
          </Button>
        </li>
      )}
    </ul>
  );
}
