import type { AwarenessEntry, Change } from '@postil/sync-protocol';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';

export interface LoggedChange extends Change {
  /** The socket that sent it, which need not get it back; 0 if that is not known. */
  origin: number;
}

/** Everything that a layer's log holds after `after`, up to and including `upTo`. */
export interface Batch {
  epoch: string;
  after: number;
  upTo: number;
  changes: LoggedChange[];
}

export interface PresenceEntry extends AwarenessEntry {
  userId: string;
  /** The socket that speaks for this client. */
  origin: number;
  /** When the user first claimed this client id. */
  since: number;
}

/** What gateways tell each other about a layer. `hello` asks them to repeat who is present. */
export type LayerMessage =
  { type: 'batch'; batch: Batch } | { type: 'presence'; entries: PresenceEntry[] } | { type: 'hello' };

const BATCH = 0;
const JSON_MESSAGE = 1;

/** The version is in the name, so that gateways that differ fall back on the log rather than misread. */
export const layerChannel = (layerId: string): string => `sync1:${layerId}`;

export function encodeLayerMessage(message: LayerMessage): Buffer {
  const bytes = encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, message.type === 'batch' ? BATCH : JSON_MESSAGE);
    if (message.type !== 'batch') return encoding.writeVarString(encoder, JSON.stringify(message));
    const { epoch, after, changes } = message.batch;
    encoding.writeVarString(encoder, epoch);
    encoding.writeVarUint(encoder, after);
    encoding.writeVarUint(encoder, changes.length);
    for (const { sidecar, origin, update } of changes) {
      encoding.writeVarString(encoder, sidecar);
      encoding.writeVarUint(encoder, origin);
      encoding.writeVarUint8Array(encoder, update);
    }
  });
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function decodeLayerMessage(bytes: Uint8Array): LayerMessage {
  const decoder = decoding.createDecoder(bytes);
  if (decoding.readVarUint(decoder) !== BATCH) return JSON.parse(decoding.readVarString(decoder));
  const epoch = decoding.readVarString(decoder);
  const after = decoding.readVarUint(decoder);
  const changes = Array.from({ length: decoding.readVarUint(decoder) }, () => ({
    sidecar: decoding.readVarString(decoder),
    origin: decoding.readVarUint(decoder),
    update: decoding.readVarUint8Array(decoder),
  }));
  return { type: 'batch', batch: { epoch, after, upTo: after + changes.length, changes } };
}
