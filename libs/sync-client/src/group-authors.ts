import { authorsOf, credit, type NoteAuthors, type Senders, spansOf } from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import type { Entry } from './layer-replica';
import type { LayerRecord } from './store/records';

const known = new WeakMap<LayerRecord, Senders>();

/** The server's word, and where it has none, this device's own writes. */
function sendersIn(record: LayerRecord, userId: string): Senders {
  let senders = known.get(record);
  if (senders) return senders;
  known.set(record, (senders = structuredClone(record.senders ?? {})));
  for (const client of record.ownClients ?? []) credit(senders, client, 0, Number.MAX_SAFE_INTEGER, userId);
  return senders;
}

/** Who wrote an annotation. Outside the commons, that is whoever owns its sidecar. */
export function authorsOfEntry({ layer, sidecar, annotation }: Entry): NoteAuthors {
  if (sidecar !== COMMONS) return { startedBy: sidecar, writers: [sidecar], isComplete: true };
  const spans = spansOf(layer.sidecar(COMMONS).doc, annotation.id);
  return spans
    ? authorsOf(spans, sendersIn(layer.record, layer.ownSidecar))
    : { writers: [], isComplete: false };
}
