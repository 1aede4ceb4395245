import { moveFocus } from '@postil/reader-frame';
import { type ReactNode, useEffect, useRef } from 'react';
import type { PageNote } from '../../../data/notes/page-notes';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { Byline, NoteActions, NoteBody, Passage } from '../../notes';
import { type AnnotatedPage, pdfPageOfMark } from '../use-annotated-page';
import { Reattach } from './Reattach';
import { Thread } from './Thread';

/** Enough of a note to know it by, when Tab reaches its card. */
const GIST_LENGTH = 200;

export function MarginCard({ note, page }: { note: PageNote; page: AnnotatedPage }): ReactNode {
  const { markId, entry, place, incoming, replies } = note;
  const card = useRef<HTMLLIElement>(null);
  const active = page.focus?.markId === markId;
  const writable = entry.layer.canWrite(entry.sidecar);
  const editing = active && writable && page.focus?.editing === true;
  const lost = page.placements.get(markId) === null;
  const gist = formatFacts([
    entry.annotation.note.slice(0, GIST_LENGTH),
    replies.length > 0 && t('{count, plural, one {# reply} other {# replies}}', { count: replies.length }),
  ]);

  useEffect(() => {
    if (active) card.current?.scrollIntoView({ block: 'nearest' });
  }, [active, editing]);

  function activate(): void {
    if (!active) page.setFocus({ markId });
    if (!lost && (place.quote || place.section || place.page)) page.frame.view.scrollTo({ markId });
  }

  return (
    <li
      ref={card}
      className="note-card"
      data-mark={markId}
      data-color={entry.annotation.color}
      data-active={active || undefined}
      onClick={({ target }) =>
        !active && target instanceof Element && !target.closest('a, button, input, textarea') && activate()
      }
    >
      {/* Not `aria-expanded`: on such a button Orca gives up the arrow keys, which are how the card is read. */}
      <button
        type="button"
        className="passage-button"
        aria-current={active}
        aria-description={gist}
        onClick={activate}
      >
        <Passage entry={entry} place={{ ...place, ...pdfPageOfMark(page, markId, place) }} />
      </button>
      {lost && (
        <p>
          <span className="badge warning">{t('Needs reattach')}</span>
        </p>
      )}
      <NoteBody
        entry={entry}
        incoming={incoming}
        editing={editing}
        onDone={() => {
          page.setFocus({ markId });
          // The editor had the focus, and is about to go.
          moveFocus(() => card.current?.querySelector('button'));
        }}
      />
      <Byline entry={entry} />
      {active && lost && writable && !incoming && <Reattach entry={entry} place={place} page={page} />}
      {active && !editing && (
        <NoteActions entry={entry} onEdit={() => page.setFocus({ markId, editing: true })} />
      )}
      <Thread root={entry} replies={replies} open={active && !editing} />
    </li>
  );
}
