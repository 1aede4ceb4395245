import type { LayerReplica } from '@postil/sync-client';
import type { ReactNode } from 'react';
import { t, translateMessage } from '../i18n';
import { useProfile } from '../session/profile';
import { Button } from '../ui/Button';
import { Notice } from '../ui/Notice';
import { toastError } from '../ui/Toasts';
import { layerName } from './entries';

/** Work that the server would not take, with its reason and a way to keep it. */
export function RefusalNotice({ layer }: { layer: LayerReplica }): ReactNode {
  const profile = useProfile();
  if (!layer.refusal) return null;
  const unsent = [...layer.entries.values()].filter(
    (entry) => !entry.annotation.deleted && layer.saveState(entry).state !== 'on-server',
  );
  const save = (): void =>
    void import('../notebook/files')
      .then(({ exportEntries }) =>
        exportEntries(profile, unsent, 'w3c', t('{layer} unsent', { layer: layerName(layer) })),
      )
      .catch(toastError);
  return (
    <Notice warning action={unsent.length > 0 && <Button onClick={save}>{t('Export them')}</Button>}>
      {t(
        'Changes to {count, plural, one {# note} other {# notes}} in {layer} were not accepted, and stay on this device.',
        { count: layer.outbox.annotationCount, layer: layerName(layer) },
      )}{' '}
      {translateMessage(layer.refusal)}
    </Notice>
  );
}
