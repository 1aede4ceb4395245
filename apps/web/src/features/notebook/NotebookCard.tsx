import type { Target } from '@postil/annotations';
import type { ArchiveSummary } from '@postil/api-schema';
import type { Entry } from '@postil/sync-client';
import { Trash2, Undo2 } from 'lucide-react';
import { memo, type ReactNode, useRef, useState } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { editionFor } from '../../data/archives/catalog';
import { changeAnnotation } from '../../data/notes/actions';
import { setBinned } from '../../data/notes/bulk-actions';
import { KIND_NAMES } from '../../data/notes/entries';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { focusScreenHeading } from '../../ui/Screen';
import { OtherEdition } from '../library';
import { Byline, NoteActions, NoteBody, Passage } from '../notes';
import { PurgeGroupNote } from './EmptyBin';
import type { Row } from './use-rows';

const WORDS_NAMED = 60;

interface NotebookCardProps {
  entry: Entry;
  moreInk?: Entry[];
  /** Its thread's. */
  place: Target;
  /** Opens the note's thread in the reader. */
  href: string;
  follows?: Row['follows'];
  unseen: boolean;
  /** The note, or the first of its strokes, whose place is lost. */
  lost?: Entry;
  farEndLost: boolean;
  /** Undefined where it cannot be chosen. */
  chosen?: boolean;
  /** Given while notes are being chosen. */
  onChoose?(entries: Entry[]): void;
  onEdit?(key: string): void;
}

export const NotebookCard = memo(function NotebookCard({
  entry,
  moreInk,
  place,
  href,
  follows,
  unseen,
  lost,
  farEndLost,
  chosen,
  onChoose,
  onEdit,
}: NotebookCardProps): ReactNode {
  const profile = useProfile();
  const card = useRef<HTMLLIElement>(null);
  const [editing, setEditing] = useState(false);
  const { annotation, layer, sidecar } = entry;
  const entries = [entry, ...(moreInk ?? [])];
  const editionOf = ({ work }: Target): ArchiveSummary | undefined =>
    editionFor(work, { layerKey: layer.key });
  const startOf = (end: Target): string => readerHref({ archive: editionOf(end)?.name ?? end.work });
  const lacking = lost && editionOf(place);
  function edit(): void {
    setEditing(true);
    onEdit?.(entry.key);
  }
  return (
    <li
      ref={card}
      tabIndex={follows && -1}
      className="note-card"
      data-color={annotation.color}
      data-kind={annotation.kind}
      data-follows={follows}
      data-chosen={chosen}
    >
      {chosen !== undefined && (
        <label className="check note-choice">
          <input
            type="checkbox"
            aria-label={t('Select “{words}”', {
              words: (annotation.note || place.quote?.exact || t(KIND_NAMES[annotation.kind])).slice(
                0,
                WORDS_NAMED,
              ),
            })}
            checked={chosen}
            onChange={() => onChoose?.(entries)}
          />
        </label>
      )}
      {!follows && (
        <Link className="passage-button" href={href} title={t('Open at this passage')}>
          <Passage entry={entry} place={place} />
        </Link>
      )}
      {(lost || farEndLost) && (
        <p className="row">
          <span className="badge warning">{t('Needs reattach')}</span>
          {lacking && (
            <OtherEdition besides={lacking} path={place.path} mark={lost.key} madeIn={place.archiveId} />
          )}
          {lost && layer.canWrite(sidecar) && (
            // The page itself may be gone, and then there is no margin to start from.
            <Link
              className="button quiet"
              href={startOf(place)}
              onClick={() => profile.pendingPick.set({ purpose: 'reattach', entry: lost })}
            >
              {t('Move to another article')}
            </Link>
          )}
          {farEndLost && annotation.linkTo && layer.canWrite(sidecar) && (
            <Link
              className="button quiet"
              href={startOf(annotation.linkTo)}
              onClick={() => profile.pendingPick.set({ purpose: 'reattach', entry, farEnd: true })}
            >
              {t('Link to another passage')}
            </Link>
          )}
        </p>
      )}
      <NoteBody
        entry={entry}
        editing={editing}
        onDone={() => {
          setEditing(false);
          // The editor had the focus, and is about to go.
          card.current?.querySelector<HTMLElement>('a.passage-button')?.focus();
          if (follows) card.current?.focus();
        }}
      />
      <div className="note-foot">
        {unseen && <span className="badge other-person">{t('New')}</span>}
        <div className="stack">
          <Byline entry={entry} />
        </div>
        {onChoose ? null : annotation.deleted ? (
          <div className="row note-actions">
            <Button
              look="quiet"
              icon={Undo2}
              disabled={!layer.canWrite(sidecar)}
              onClick={() => changeAnnotation(profile, entry, { deleted: false })}
            >
              {t('Restore')}
            </Button>
            <PurgeGroupNote entry={entry} />
          </div>
        ) : moreInk ? (
          <div className="row note-actions">
            {layer.canWrite(sidecar) && (
              <Button
                look="quiet"
                icon={Trash2}
                onClick={() => {
                  focusScreenHeading();
                  setBinned(profile, entries, true);
                }}
              >
                {t('{count, plural, one {Delete # stroke} other {Delete # strokes}}', {
                  count: entries.length,
                })}
              </Button>
            )}
          </div>
        ) : (
          !editing && <NoteActions entry={entry} onEdit={edit} />
        )}
      </div>
    </li>
  );
});
