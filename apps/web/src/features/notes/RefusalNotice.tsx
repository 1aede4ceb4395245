import type { Entry, LayerReplica } from '@postil/sync-client';
import type { ReactNode } from 'react';
import { layerName } from '../../data/notes/entries';
import { moveStrandedToPrivate } from '../../data/notes/layers';
import { useProfile } from '../../data/session/profile';
import { t, translateMessage } from '../../i18n';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { toast, toastError } from '../../ui/notify';
import { useTask } from '../../ui/use-task';

function ExportButton({ entries, label }: { entries: Entry[]; label: string }): ReactNode {
  const profile = useProfile();
  const saving = useTask();
  const save = (): Promise<void> =>
    import('../../data/notes/note-files')
      .then(({ exportEntries }) => exportEntries(profile, entries, 'w3c', label))
      .catch(toastError);
  return (
    <Button disabled={saving.busy} onClick={() => saving.run(save)}>
      {t('Export them')}
    </Button>
  );
}

function StrandedNotice({ layer, entries }: { layer: LayerReplica; entries: Entry[] }): ReactNode {
  const profile = useProfile();
  const moving = useTask();
  const move = (): Promise<void> =>
    moveStrandedToPrivate(profile, layer).then(() => toast(t('Moved to your private notes')), toastError);
  const facts = { count: entries.length, layer: layerName(layer) };
  const actions = (
    <>
      <Button look="primary" disabled={moving.busy} onClick={() => moving.run(move)}>
        {t('Move to my private notes')}
      </Button>
      <ExportButton entries={entries} label={layerName(layer)} />
    </>
  );
  return (
    <Notice warning action={actions}>
      {layer.record.gone && !layer.record.left
        ? t('The group {layer} is no longer on the server.', facts)
        : t('A moderator erased some of your notes in {layer} from the server.', facts)}{' '}
      {t('This device may hold the only copy of {count, plural, one {# note} other {# notes}}.', facts)}
    </Notice>
  );
}

/** Work that the server would not take or no longer has, with the reason and a way to keep it. */
export function RefusalNotice({ layer }: { layer: LayerReplica }): ReactNode {
  const { stranded } = layer;
  if (stranded.length > 0) return <StrandedNotice layer={layer} entries={stranded} />;
  if (!layer.refusal) return null;
  const unsent = [...layer.entries.values()].filter(
    (entry) => !entry.annotation.deleted && layer.outbox.about(entry.sidecar, entry.annotation.id).length > 0,
  );
  const label = t('{layer} unsent', { layer: layerName(layer) });
  return (
    <Notice warning action={unsent.length > 0 && <ExportButton entries={unsent} label={label} />}>
      {t(
        'Changes to {count, plural, one {# note} other {# notes}} in {layer} were not accepted, and stay on this device.',
        { count: layer.outbox.annotationCount, layer: layerName(layer) },
      )}{' '}
      {translateMessage(layer.refusal)}
    </Notice>
  );
}

export function RefusalNotices(): ReactNode {
  const { layers } = useProfile().workspace;
  return [...layers.values()].map((layer) => <RefusalNotice key={layer.key} layer={layer} />);
}
