import { moveFocus } from '@postil/reader-frame';
import type { Entry } from '@postil/sync-client';
import { type ReactNode, useEffect, useRef } from 'react';
import { useReaderAddress } from '../../../data/addresses/reader-address';
import type { PageNote } from '../../../data/notes/page-notes';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { GIST_LENGTH, NoteThread, OpenButton, Passage } from '../../notes';
import { type AnnotatedPage, placeOnCard, showPassage } from '../use-annotated-page';
import { PlayFrom } from './PlayFrom';
import { Reattach } from './Reattach';

interface MarginCardProps {
  note: PageNote;
  page: AnnotatedPage;
  /** The note whose quote stands over this one. Without it, the card has its own. */
  under?: PageNote;
  active: boolean;
  namesGroup: boolean;
  isSought(reply: Entry): boolean;
}

export function MarginCard({ note, page, under, active, namesGroup, isSought }: MarginCardProps): ReactNode {
  const { markId, entry, place, incoming, replies } = note;
  const card = useRef<HTMLLIElement>(null);
  const { mark: linked } = useReaderAddress();
  const writable = entry.layer.canWrite(entry.sidecar);
  const editing = active && writable && page.focus?.editing === true;
  const lost = page.placements.get(markId) === null && !entry.annotation.replyTo;
  const gist = formatFacts([
    entry.annotation.note.slice(0, GIST_LENGTH),
    replies.length > 0 && t('{count, plural, one {# reply} other {# replies}}', { count: replies.length }),
  ]);
  const passage = <Passage entry={entry} place={placeOnCard(page, note)} />;

  useEffect(() => {
    if (!active) return;
    card.current?.scrollIntoView({ block: 'nearest' });
    const sought = editing ? '.note-editor textarea' : `[data-key="${CSS.escape(linked)}"]`;
    card.current?.querySelector(sought)?.scrollIntoView({ block: 'nearest' });
  }, [active, editing, linked]);

  function activate(): void {
    if (!active) page.setFocus({ markId });
    showPassage(page, note);
  }

  return (
    <li
      ref={card}
      className="note-card"
      data-mark={markId}
      data-color={entry.annotation.color}
      data-active={active || undefined}
      data-grouped={under && ''}
      onClick={({ target }) =>
        !active && target instanceof Element && !target.closest('a, button, input, textarea') && activate()
      }
    >
      {!under && <PlayFrom page={page} note={note} />}
      {under ? (
        active && place.quote?.exact !== under.place.quote?.exact && passage
      ) : (
        // Not `aria-expanded`: on such a button Orca gives up the arrow keys, which are how the card is read.
        <button
          type="button"
          className="passage-button"
          aria-current={active}
          aria-description={gist}
          onClick={activate}
        >
          {passage}
        </button>
      )}
      {lost && (
        <p>
          <span className="badge warning">{t('Needs reattach')}</span>
        </p>
      )}
      <NoteThread
        thread={note}
        isOpen={active}
        editing={editing}
        namesGroup={namesGroup || (active && writable)}
        opener={under && <OpenButton entry={entry} isOpen={active} onClick={activate} />}
        isSought={(reply) => reply.key === linked || isSought(reply)}
        onEditing={(editing) => {
          page.setFocus({ markId, editing });
          // The editor had the focus, and is about to go.
          if (!editing) moveFocus(() => card.current?.querySelector('button'));
        }}
      >
        {active && lost && writable && <Reattach entry={entry} place={place} farEnd={incoming} page={page} />}
      </NoteThread>
    </li>
  );
}
