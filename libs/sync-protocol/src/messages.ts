/** A committed Yjs update (v1 encoding) to one of a layer's sidecars. */
export interface Change {
  sidecar: string;
  update: Uint8Array;
}

export interface Changes {
  /** Opaque. Store it with the changes, and hand it to `follow` on the next connection. */
  cursor: string;
  changes: Change[];
}

/** One Yjs client's presence. `state` is JSON text, and `null` in it means that the client left. */
export interface AwarenessEntry {
  clientId: number;
  clock: number;
  state: string;
}

type TwoWayMessage =
  | { type: 'syncStep1'; stateVector: Uint8Array }
  | { type: 'syncStep2'; update: Uint8Array }
  | { type: 'update'; update: Uint8Array }
  | { type: 'awareness'; entries: AwarenessEntry[] }
  | { type: 'queryAwareness' }
  | { type: 'flush'; id: number }
  | { type: 'watch' };

export type ClientMessage = TwoWayMessage | { type: 'follow' | 'followNotes'; cursor: string };
export type ServerMessage = TwoWayMessage | ({ type: 'changes' } & Changes) | { type: 'notes'; json: string };
export type Message = ClientMessage | ServerMessage;

/** The second number of a sync message, as y-protocols has it. */
export const SyncStep = { step1: 0, step2: 1, update: 2 } as const;
