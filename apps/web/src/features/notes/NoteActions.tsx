import { noteKey, placeOf } from '@postil/annotations';
import { moveFocus } from '@postil/reader-frame';
import type { Entry } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import {
  CircleHelp,
  Copy,
  Eraser,
  Eye,
  EyeOff,
  GalleryVerticalEnd,
  Link,
  Pencil,
  Trash2,
} from 'lucide-react';
import { type MouseEvent, type ReactNode, useState } from 'react';
import { noteUrl } from '../../data/addresses/reader-address';
import { noteForCard } from '../../data/cards/note-for-card';
import { changeAnnotation, copyToLayer, moveToBin } from '../../data/notes/actions';
import { canModerate, isHidden, layerName } from '../../data/notes/entries';
import { groupsOn } from '../../data/notes/layer-choices';
import { mayBeQuestion } from '../../data/notes/questions';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Dialog, FormDialogButton } from '../../ui/Dialog';
import { toast, toastError } from '../../ui/notify';
import { copyText } from '../../ui/use-copy';
import { HistoryButton } from './NoteHistory';
import { TranscribeButton } from './TranscribeButton';

/** Only the owner removes the notes of the owner or of a moderator. */
function canRemove({ layer, sidecar }: Entry): boolean {
  const { role, members = [] } = layer.record.details ?? {};
  const author = members.find(({ id }) => id === sidecar)?.role;
  return canModerate(layer) && (role === 'owner' || (author !== 'owner' && author !== 'moderator'));
}

function CopyLink({ entry }: { entry: Entry }): ReactNode {
  const [refused, setRefused] = useState(false);
  const url = noteUrl(placeOf(entry.annotation), entry.key);
  const copied = entry.layer.isPrivate
    ? t('Link copied. The note is private, so only you will see it.')
    : t('Link copied');
  return (
    <>
      <Button
        look="quiet"
        icon={Link}
        onClick={({ currentTarget }) => (copyText(url, currentTarget) ? toast(copied) : setRefused(true))}
      >
        {t('Copy link')}
      </Button>
      {refused && (
        <Dialog title={t('Copy link')} onClose={() => setRefused(false)}>
          <input
            className="input"
            dir="ltr"
            readOnly
            data-autofocus
            aria-label={t('Link')}
            value={url}
            onFocus={({ currentTarget }) => currentTarget.select()}
          />
        </Dialog>
      )}
    </>
  );
}

export function NoteActions({ entry, onEdit }: { entry: Entry; onEdit(): void }): ReactNode {
  const profile = useProfile();
  const { workspace, api, engine } = profile;
  const [copying, setCopying] = useState(false);
  useWorkspaceVersion();
  const { layer, sidecar, annotation } = entry;
  const hidden = isHidden(entry);
  const groups =
    layer.isPrivate && annotation.kind !== 'reply'
      ? groupsOn(workspace, placeOf(annotation).work).filter((group) => group.canWrite(workspace.ownSidecar))
      : [];

  function remove({ currentTarget }: MouseEvent): void {
    // The button goes with its card.
    const home =
      currentTarget.closest<HTMLElement>('.notes-panel') ?? document.querySelector<HTMLElement>('main h1');
    moveFocus(() => home);
    moveToBin(profile, [entry]);
  }

  function moderate(): void {
    const route = `api/layers/${layer.key}/hidden/${sidecar}/${encodeURIComponent(noteKey(annotation.id))}`;
    api.send(hidden ? 'DELETE' : 'PUT', route).then(() => engine.refresh(), toastError);
  }

  async function removeForGood(): Promise<void> {
    await api.send(
      'DELETE',
      `api/layers/${layer.key}/sidecars/${sidecar}/notes/${encodeURIComponent(noteKey(annotation.id))}`,
    );
    toast(t('The note was removed.'));
    await engine.refresh();
  }

  return (
    <div className="row note-actions">
      {layer.canWrite(sidecar) && (
        <>
          <Button look="quiet" icon={Pencil} onClick={onEdit}>
            {annotation.note ? t('Edit') : t('Add a note')}
          </Button>
          {annotation.audio && <TranscribeButton entry={entry} />}
          <Button look="quiet" icon={Trash2} onClick={remove}>
            {t('Delete')}
          </Button>
        </>
      )}
      <CopyLink entry={entry} />
      {mayBeQuestion(entry) && !annotation.question && annotation.note !== '' && (
        <Button
          look="quiet"
          icon={CircleHelp}
          onClick={({ currentTarget }) => {
            // The button goes.
            (currentTarget.parentElement!.firstElementChild as HTMLElement).focus();
            changeAnnotation(profile, entry, { question: true });
          }}
        >
          {t('Make it a question')}
        </Button>
      )}
      <Button look="quiet" icon={GalleryVerticalEnd} onClick={() => noteForCard(profile).set(entry)}>
        {t('Make a card')}
      </Button>
      {sidecar === COMMONS && !layer.record.gone && (
        <HistoryButton look="quiet" layer={layer} noteId={annotation.id} />
      )}
      {groups.length > 0 && (
        <Button look="quiet" icon={Copy} onClick={() => setCopying(true)}>
          {t('Copy to a group')}
        </Button>
      )}
      {canModerate(layer) && (sidecar !== workspace.ownSidecar || hidden) && (
        <Button look="quiet" icon={hidden ? Eye : EyeOff} onClick={moderate}>
          {hidden ? t('Restore') : t('Hide')}
        </Button>
      )}
      {hidden && canRemove(entry) && (
        <FormDialogButton
          label={t('Remove for good')}
          title={t('Remove this note for good?')}
          submit={t('Remove for good')}
          danger
          button={{ look: 'quiet', icon: Eraser }}
          onSubmit={removeForGood}
        >
          <p>
            {t(
              'Its words, recording and history are erased from this group, on the server and on each device when it next syncs. Replies to it stay. This cannot be undone.',
            )}
          </p>
        </FormDialogButton>
      )}
      {copying && (
        <Dialog title={t('Copy to a group')} onClose={() => setCopying(false)}>
          <p className="muted">
            {t('Everyone in the group will see the copy. Your private note stays as it is.')}
          </p>
          {groups.map((group) => (
            <Button
              key={group.key}
              onClick={() => {
                setCopying(false);
                copyToLayer(profile, entry, group).then(
                  () => toast(t('Copied to {group}', { group: layerName(group) })),
                  toastError,
                );
              }}
            >
              {layerName(group)}
            </Button>
          ))}
        </Dialog>
      )}
    </div>
  );
}
