import { placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { Undo2 } from 'lucide-react';
import { memo, type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { editionFor } from '../archives/catalog';
import { changeAnnotation } from '../notes/actions';
import { Byline } from '../notes/Byline';
import { NoteActions } from '../notes/NoteActions';
import { NoteBody, Passage } from '../notes/NoteBody';
import { pendingPick } from '../notes/pending-pick';
import { hrefOfPlace } from '../reader/place-address';
import { readerHref } from '../reader/reader-address';
import { useProfile } from '../session/profile';
import { Button } from '../ui/Button';
import { placeInList } from './filters';

interface NotebookCardProps {
  entry: Entry;
  unseen: boolean;
  lost: boolean;
}

export const NotebookCard = memo(function NotebookCard({
  entry,
  unseen,
  lost,
}: NotebookCardProps): ReactNode {
  const profile = useProfile();
  const [editing, setEditing] = useState(false);
  const { annotation, layer, sidecar } = entry;
  const place = placeOf(annotation);
  return (
    <li className="note-card" data-color={annotation.color} data-kind={annotation.kind}>
      <Link
        className="passage-button"
        href={hrefOfPlace(placeInList(entry), entry.key)}
        title="Open at this passage"
      >
        <Passage entry={entry} place={place} />
      </Link>
      {(unseen || lost) && (
        <p className="row">
          {unseen && <span className="badge other-person">New</span>}
          {lost && <span className="badge warning">Needs reattach</span>}
          {lost && layer.canWrite(sidecar) && (
            // The page itself may be gone, and then there is no margin to start from.
            <Link
              className="small"
              href={readerHref({ archive: editionFor(place.work)?.name ?? place.work })}
              onClick={() => pendingPick.set({ purpose: 'reattach', entry })}
            >
              Move to another article
            </Link>
          )}
        </p>
      )}
      <NoteBody entry={entry} editing={editing} onDone={() => setEditing(false)} />
      <Byline entry={entry} />
      {annotation.deleted ? (
        <div className="row note-actions">
          <Button
            look="quiet"
            icon={Undo2}
            disabled={!layer.canWrite(sidecar)}
            onClick={() => changeAnnotation(profile, entry, { deleted: false })}
          >
            Restore
          </Button>
        </div>
      ) : (
        !editing && <NoteActions entry={entry} onEdit={() => setEditing(true)} />
      )}
    </li>
  );
});
