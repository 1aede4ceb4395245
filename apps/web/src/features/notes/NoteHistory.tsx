import type { Kind } from '@postil/annotations';
import type { Revision, RevisionPage } from '@postil/api-schema';
import type { LayerReplica } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { History, Trash2, Undo2 } from 'lucide-react';
import { type ComponentProps, type ReactNode, useState } from 'react';
import { KIND_NAMES } from '../../data/notes/entries';
import { nameOrSomeone, writtenBy } from '../../data/notes/group-authors';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { formatDateTime, formatFacts } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { Dialog, FormDialogButton } from '../../ui/Dialog';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { toast } from '../../ui/notify';
import { useTask } from '../../ui/use-task';

/** More than fits on a screen. The whole text comes back, however long. */
const SHOWN_LENGTH = 5000;
const SHOWN_AT_ONCE = 20;

interface HistoryProps {
  layer: LayerReplica;
  /** Without one, the history of all the layer's group notes, those that are deleted for good too. */
  noteId?: string;
}

export function HistoryButton({
  layer,
  noteId,
  ...button
}: HistoryProps & ComponentProps<typeof Button>): ReactNode {
  const [open, setOpen] = useState(false);
  const title = noteId === undefined ? t('History of group notes') : t('History');
  const close = (): void => setOpen(false);
  return (
    <>
      <Button icon={History} {...button} onClick={() => setOpen(true)}>
        {title}
      </Button>
      {open && (
        <Dialog title={title} onClose={close}>
          <p className="muted small">
            {t(
              'When someone changes or deletes what another person wrote, the earlier text is kept for 30 days.',
            )}
          </p>
          <Revisions layer={layer} noteId={noteId} onRestored={close} />
        </Dialog>
      )}
    </>
  );
}

interface RevisionsProps extends HistoryProps {
  cursor?: string;
  onRestored(): void;
}

/** One page from the server, and after it the next, once that is asked for. */
function Revisions(props: RevisionsProps): ReactNode {
  const { layer, noteId, cursor } = props;
  const [shown, setShown] = useState(SHOWN_AT_ONCE);
  const query = new URLSearchParams({ ...(noteId !== undefined && { noteId }), ...(cursor && { cursor }) });
  const { value, error, reload } = useApi<RevisionPage>(`api/layers/${layer.key}/revisions?${query}`);
  if (!value) {
    return error ? (
      <Failure error={error} offline={t('The history is kept on the server.')} onRetry={reload} />
    ) : (
      <Loading label={t('Loading')} />
    );
  }
  const { items, next } = value;
  if (items.length === 0) return cursor ? null : <EmptyState icon={History} title={t('No earlier texts')} />;
  const isFollowed = next !== undefined && shown >= items.length + SHOWN_AT_ONCE;
  return (
    <>
      <ul className="stack revisions">
        {items.slice(0, shown).map((revision) => (
          <RevisionCard key={revision.id} {...props} revision={revision} onDeleted={reload} />
        ))}
      </ul>
      {isFollowed ? (
        <Revisions {...props} cursor={next} />
      ) : (
        (shown < items.length || next !== undefined) && (
          <Button onClick={() => setShown(shown + SHOWN_AT_ONCE)}>{t('Show more')}</Button>
        )
      )}
    </>
  );
}

function RevisionCard({
  layer,
  noteId,
  revision,
  onRestored,
  onDeleted,
}: RevisionsProps & { revision: Revision; onDeleted(): void }): ReactNode {
  const { api, engine } = useProfile();
  const restoring = useTask();
  useWorkspaceVersion();
  const { id, note, kind, tags, path, title, quote, purged, changedBy, at, mayDelete } = revision;
  const route = `api/layers/${layer.key}/revisions/${id}`;
  const changer = { name: nameOrSomeone(changedBy), time: formatDateTime(at) };

  async function restore(): Promise<void> {
    await api.send('POST', `${route}/restore`, {});
    // The notebook's layers are not live, and would not show it.
    void engine.syncNow();
    onRestored();
    toast(t('The earlier text is back'));
  }

  return (
    <li className="revision">
      <p className="small">
        {purged ? t('Deleted by {name}, {time}', changer) : t('Changed by {name}, {time}', changer)}
      </p>
      {noteId === undefined && (
        <p className="muted small">{formatFacts([title || path, quote?.slice(0, 200)])}</p>
      )}
      <p className="note-text plain" dir="auto">
        {note.length > SHOWN_LENGTH ? `${note.slice(0, SHOWN_LENGTH)}…` : note || t(KIND_NAMES[kind as Kind])}
      </p>
      <p className="muted small">
        {formatFacts([writtenBy(revision.writtenBy), ...tags.map((tag) => `#${tag}`)])}
      </p>
      <div className="row">
        {layer.canWrite(COMMONS) && (
          <Button icon={Undo2} disabled={restoring.busy} onClick={() => restoring.run(restore)}>
            {t('Bring this text back')}
          </Button>
        )}
        {mayDelete && (
          <FormDialogButton
            danger
            label={t('Delete')}
            title={t('Delete this earlier text?')}
            submit={t('Delete for good')}
            button={{ look: 'quiet', icon: Trash2 }}
            onSubmit={() => api.send('DELETE', route).then(onDeleted)}
          >
            <p>{t('Nobody will be able to read it or bring it back.')}</p>
          </FormDialogButton>
        )}
      </div>
      <Notice warning>{restoring.error}</Notice>
    </li>
  );
}
