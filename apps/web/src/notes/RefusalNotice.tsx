import type { LayerReplica } from '@postil/sync-client';
import type { ReactNode } from 'react';
import { useProfile } from '../session/profile';
import { count } from '../state/format';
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
      .then(({ exportEntries }) => exportEntries(profile, unsent, 'w3c', `${layerName(layer)} unsent`))
      .catch(toastError);
  return (
    <Notice warning action={unsent.length > 0 && <Button onClick={save}>Export them</Button>}>
      Changes to {count(layer.outbox.annotationCount, 'note')} in {layerName(layer)} were not accepted, and
      stay on this device. {layer.refusal}
    </Notice>
  );
}
