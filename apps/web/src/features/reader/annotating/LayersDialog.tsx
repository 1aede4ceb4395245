import type { LayerReplica } from '@postil/sync-client';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { authorName, layerName } from '../../../data/notes/entries';
import {
  authorSwitch,
  groupsOn,
  setSwitch,
  switchedOff,
  useWritingLayer,
  writeIn,
} from '../../../data/notes/layer-choices';
import { privateLayer } from '../../../data/notes/layers';
import { useOthersTotals } from '../../../data/notes/use-others';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { useStore } from '../../../lib/store';
import { Dialog } from '../../../ui/Dialog';
import { Checkbox } from '../../../ui/Field';

export function LayersDialog({ work, onClose }: { work: string; onClose(): void }): ReactNode {
  const profile = useProfile();
  const { workspace } = profile;
  const writing = useWritingLayer(work);
  const layers = [privateLayer(profile, work), ...groupsOn(workspace, work)];
  return (
    <Dialog title={t('Layers')} onClose={onClose}>
      <fieldset>
        <legend>{t('New notes go to')}</legend>
        {layers.map((layer) => {
          const writable = layer.canWrite(workspace.ownSidecar);
          return (
            <Checkbox
              key={layer.key}
              type="radio"
              name="writing"
              checked={layer === writing}
              disabled={!writable}
              onChange={() => writeIn(workspace, layer)}
            >
              <bdi>{layerName(layer)}</bdi>{' '}
              {!writable && <span className="muted">{t('(you can only read)')}</span>}
            </Checkbox>
          );
        })}
      </fieldset>
      <fieldset>
        <legend>{t('Show')}</legend>
        {layers.map((layer) => (
          <LayerSwitches key={layer.key} layer={layer} />
        ))}
      </fieldset>
      <Link href={`/groups?${new URLSearchParams({ work })}`} className="button">
        {t('Make or join a group')}
      </Link>
    </Dialog>
  );
}

function LayerSwitches({ layer }: { layer: LayerReplica }): ReactNode {
  const { workspace } = useProfile();
  const off = useStore(switchedOff(workspace));
  const totalsOf = useOthersTotals();
  const authors =
    layer.isPrivate || off.includes(layer.key)
      ? []
      : [...new Set([...layer.written.map(({ sidecar }) => sidecar), ...Object.keys(totalsOf(layer))])];
  const toggle = (name: string, label: string): ReactNode => (
    <Checkbox
      key={name}
      checked={!off.includes(name)}
      onChange={(event) => setSwitch(workspace, name, event.target.checked)}
    >
      {label}
    </Checkbox>
  );
  return (
    <>
      {toggle(layer.key, layerName(layer))}
      <div className="author-switches">
        {authors.map((sidecar) =>
          toggle(authorSwitch(layer, sidecar), authorName(layer, sidecar, workspace.ownSidecar)),
        )}
      </div>
    </>
  );
}
