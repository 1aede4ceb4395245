import type { ReactNode } from 'react';
import { isMine } from '../../../data/notes/note-filter';
import type { NoteGroup } from '../../../data/notes/note-groups';
import { isOpenQuestion } from '../../../data/notes/questions';
import { t } from '../../../i18n';
import { Passage } from '../../notes';
import { type AnnotatedPage, placeOnCard, showPassage } from '../use-annotated-page';
import { PlayFrom } from './PlayFrom';

interface PassageHeadingProps {
  group: NoteGroup;
  page: AnnotatedPage;
  active: boolean;
}

/** The one quote over several notes. A press opens them all. */
export function PassageHeading({ group: { head, notes }, page, active }: PassageHeadingProps): ReactNode {
  const { markId, entry, place } = head;
  const questions = notes.filter(isOpenQuestion).length;
  // The heading is of no one kind, whatever its first note is.
  const plain = {
    ...entry,
    annotation: { ...entry.annotation, kind: place.quote || place.time ? 'highlight' : 'page-note' },
  } as const;
  return (
    <li
      className="passage-heading"
      data-passage={markId}
      data-color={notes.every((note) => isMine(note.entry)) ? entry.annotation.color : undefined}
      data-active={active || undefined}
    >
      <PlayFrom page={page} note={head} />
      <button
        type="button"
        className="passage-button"
        aria-current={active}
        onClick={() => {
          page.setFocus({ markId, tapped: [markId] });
          showPassage(page, head);
        }}
      >
        <Passage entry={plain} place={placeOnCard(page, head)} />
        <span className="passage-facts">
          <b>{t('{count, plural, one {# note} other {# notes}}', { count: notes.length })}</b>{' '}
          {questions > 0 && (
            <span className="waiting">
              {t('{count, plural, one {# open question} other {# open questions}}', { count: questions })}
            </span>
          )}
        </span>
      </button>
    </li>
  );
}
