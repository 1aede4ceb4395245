import type { Senders } from '@postil/annotations';
import type { Layer } from '@postil/api-schema';
import type { DBSchema } from 'idb';

/** The sidecar name of someone with no account. */
export const GUEST = 'guest';

/** What a device knows of a layer, besides its sidecars. */
export interface LayerRecord {
  /** A group's id, or `private:WORK`: a private layer exists before any server has named it. */
  key: string;
  work: string;
  /** The server's last word on the layer. */
  details?: Layer;
  /** The server no longer lists this group for the user. */
  gone?: boolean;
  /** The group is gone only for this user, and the server keeps its notes. */
  left?: boolean;
  /** The keys of notes that came back after a deletion, until the user has been told. */
  cameBack?: string[];
  /** Why the server last refused a write, by sidecar or by clip hash. */
  refusals: Record<string, string>;
  /** This device has written in the commons, so it may hold edits that a restored server lacks. */
  wroteCommons?: boolean;
  /** The server's last word on who sent what to the commons. */
  senders?: Senders;
  /** The Yjs clients as which this device wrote in the commons, until `senders` covers them. */
  ownClients?: number[];
  /** The group notes that it wrote in as those clients. */
  ownNotes?: string[];
}

export interface SidecarAddress {
  layer: string;
  sidecar: string;
}

export interface UpdateRecord extends SidecarAddress {
  update: Uint8Array;
}

/** Work that no server has confirmed: an edit, or else a clip to upload. */
export interface OutboxRecord extends SidecarAddress {
  id: string;
  annotationIds: string[];
  clipHash?: string;
  /** Those of the annotations that gained words or left the bin. If absent, any of them may have. */
  written?: string[];
  /** Those that went to the bin. */
  binned?: string[];
  /** Notes that were deleted for good, with an `outlineOf` them to catch words that crossed the purge. */
  purged?: { ids: string[]; outline: Uint8Array };
}

export interface Clip {
  hash: string;
  mimeType: string;
  bytes: Uint8Array;
}

/** One change to the store. Other tabs replay these, so they are plain data. */
export type Write =
  | { type: 'update'; record: UpdateRecord }
  | { type: 'layer'; record: LayerRecord }
  | { type: 'cursor'; layer: string; cursor: string }
  | { type: 'unsent'; record: OutboxRecord }
  | { type: 'sent'; layer: string; ids: string[] }
  | { type: 'clip'; clip: Clip }
  | { type: 'drop-clip'; hash: string }
  | { type: 'drop-sidecar'; layer: string; sidecar: string }
  | { type: 'drop-layer'; layer: string };

export interface DeviceSchema extends DBSchema {
  layers: { key: string; value: LayerRecord };
  cursors: { key: string; value: { layer: string; cursor: string } };
  updates: { key: number; value: UpdateRecord; indexes: { address: [string, string] } };
  outbox: { key: string; value: OutboxRecord; indexes: { layer: string } };
  clips: { key: string; value: Clip };
  /** Small things that the app keeps for this user, such as which notes they have seen. */
  values: { key: string; value: unknown };
}

export interface StoredState {
  layers: LayerRecord[];
  cursors: { layer: string; cursor: string }[];
  updates: UpdateRecord[];
  outbox: OutboxRecord[];
  /** Other people's sidecars, which an earlier version stored here. */
  toConvert: SidecarAddress[];
}
