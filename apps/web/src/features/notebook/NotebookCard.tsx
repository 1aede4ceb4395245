import { placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { Undo2 } from 'lucide-react';
import { memo, type ReactNode, useRef, useState } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { editionFor } from '../../data/archives/catalog';
import { changeAnnotation } from '../../data/notes/actions';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Byline, NoteActions, NoteBody, Passage } from '../notes';
import { PurgeGroupNote } from './EmptyBin';

interface NotebookCardProps {
  entry: Entry;
  /** Opens the note's thread in the reader. */
  href: string;
  unseen: boolean;
  lost: boolean;
  onEdit?(key: string): void;
}

export const NotebookCard = memo(function NotebookCard({
  entry,
  href,
  unseen,
  lost,
  onEdit,
}: NotebookCardProps): ReactNode {
  const profile = useProfile();
  const card = useRef<HTMLLIElement>(null);
  const [editing, setEditing] = useState(false);
  const { annotation, layer, sidecar } = entry;
  const place = placeOf(annotation);
  function edit(): void {
    setEditing(true);
    onEdit?.(entry.key);
  }
  return (
    <li ref={card} className="note-card" data-color={annotation.color} data-kind={annotation.kind}>
      <Link className="passage-button" href={href} title={t('Open at this passage')}>
        <Passage entry={entry} place={place} />
      </Link>
      {(unseen || lost) && (
        <p className="row">
          {unseen && <span className="badge other-person">{t('New')}</span>}
          {lost && <span className="badge warning">{t('Needs reattach')}</span>}
          {lost && layer.canWrite(sidecar) && (
            // The page itself may be gone, and then there is no margin to start from.
            <Link
              className="button quiet"
              href={readerHref({ archive: editionFor(place.work)?.name ?? place.work })}
              onClick={() => profile.pendingPick.set({ purpose: 'reattach', entry })}
            >
              {t('Move to another article')}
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
          card.current?.querySelector('a')?.focus();
        }}
      />
      <Byline entry={entry} />
      {annotation.deleted ? (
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
      ) : (
        !editing && <NoteActions entry={entry} onEdit={edit} />
      )}
    </li>
  );
});
