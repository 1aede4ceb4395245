import { type AnnotationRef, recordsOf, Sidecar } from '@postil/annotations';
import type { LayerReplica } from '../layer-replica';
import type { DeviceStore } from '../store/device-store';
import type { SidecarAddress } from '../store/records';
import type { OthersStore } from './others-store';
import { entryKey } from './records';

/**
 * Version 1 of the device's storage held everyone's sidecar as a document. This turns them into records, one at a
 * time and each stored before its document is deleted, so it can be cut off at any point.
 */
export async function convertSidecars(
  addresses: SidecarAddress[],
  layers: ReadonlyMap<string, LayerReplica>,
  from: DeviceStore,
  to: OthersStore,
): Promise<void> {
  if (addresses.length === 0) return;
  const seen = new Set(await from.getValue<string[]>('seen'));
  for (const address of addresses) {
    const layer = layers.get(address.layer);
    const sidecar = Sidecar.load(await from.updatesOf(address));
    if (layer) {
      const withheld = withheldFrom(layer);
      const records = recordsOf(address.sidecar, sidecar)
        .filter((record) => !record.annotation?.deleted && !withheld(record))
        .map((record) => ({ ...record, version: 0 }));
      await to.adopt(layer.key, records, (key) => seen.has(key));
    }
    await from.write([{ type: 'drop-sidecar', ...address }]);
  }
}

function withheldFrom({ key, record: { details } }: LayerReplica): (note: AnnotationRef) => boolean {
  const hidden = details?.role === 'owner' || details?.role === 'moderator' ? [] : (details?.hidden ?? []);
  const keys = new Set(hidden.map(({ sidecar, annotationId: id }) => entryKey(key, { sidecar, id })));
  return (note) => keys.has(entryKey(key, note));
}
