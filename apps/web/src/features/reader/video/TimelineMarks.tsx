import { clockTime, type MediaTime } from '@postil/documents/core';
import { type CSSProperties, memo, type ReactNode } from 'react';
import { isMine } from '../../../data/notes/note-filter';
import type { NoteGroup } from '../../../data/notes/note-groups';
import { isOpenQuestion } from '../../../data/notes/questions';
import { t } from '../../../i18n';
import { formatFacts, formatNumber } from '../../../i18n/format';
import { useIsNarrow } from '../../../lib/use-narrow';
import { type AnnotatedPage, momentOf } from '../use-annotated-page';

/** Notes closer than this share of the video are one spot, so that each spot can be pressed. */
const NEAR = { narrow: 0.14, wide: 0.08 };
const WORDS_SHOWN = 80;

interface Spot {
  time: MediaTime;
  groups: NoteGroup[];
}

interface TimelineProps {
  page: AnnotatedPage;
  groups: NoteGroup[];
  duration: number;
}

/** The whole video from start to end, with a spot wherever there are notes. A press plays from there. */
export const TimelineMarks = memo(function TimelineMarks({
  page,
  groups,
  duration,
}: TimelineProps): ReactNode {
  const near = NEAR[useIsNarrow() ? 'narrow' : 'wide'];
  const share = (seconds: number): number => Math.min(1, seconds / duration);
  const timed = groups.flatMap((group) => {
    const time = momentOf(page, group.head);
    return time ? { time, group } : [];
  });
  const spots: Spot[] = [];
  for (const { time, group } of timed.sort((a, b) => a.time.start - b.time.start)) {
    const last = spots.at(-1);
    if (last && share(time.start) - share(last.time.start) < near) last.groups.push(group);
    else spots.push({ time, groups: [group] });
  }
  return spots.map(({ time, groups }) => {
    const { markId, entry, place } = groups[0]!.head;
    const notes = groups.flatMap(({ notes }) => notes);
    const label = formatFacts([
      t('Play from {time}', { time: clockTime(time.start) }),
      notes.length > 1
        ? t('{count, plural, one {# note} other {# notes}}', { count: notes.length })
        : (entry.annotation.note || place.quote?.exact)?.slice(0, WORDS_SHOWN),
    ]);
    return (
      <button
        key={markId}
        type="button"
        aria-label={label}
        title={label}
        data-color={notes.every((note) => isMine(note.entry)) ? entry.annotation.color : undefined}
        data-stuck={notes.some(isOpenQuestion) || undefined}
        data-count={notes.length > 1 ? formatNumber(notes.length) : undefined}
        style={{ '--at': share(time.start) } as CSSProperties}
        onClick={() => {
          page.player?.playFrom(time.start);
          page.setFocus({ markId, tapped: groups.map(({ head }) => head.markId) });
        }}
      />
    );
  });
});
