/** The name of a layer's extra sidecar, which all its editors write together. */
export const COMMONS = 'commons';

/** A server's limits, unless its admin has set others. */
export const DEFAULT_SYNC_LIMITS = { messageBytes: 32e6, sidecarBytes: 100e6 };

export const MessageType = {
  sync: 0,
  awareness: 1,
  queryAwareness: 3,
  follow: 100,
  changes: 101,
  flush: 102,
  /** No fields. From a client: tell me when the layer's members or moderation change. To it: they did. */
  watch: 103,
  /** From a client, a cursor: as `follow`, but for the commons alone. To it, JSON: what changed in the others' notes. */
  notes: 104,
} as const;

/** `y-websocket` takes 4400 to 4499 as final; the last two mean that the trouble will pass. */
export const CloseCode = {
  malformed: 4400,
  notSignedIn: 4401,
  notAllowed: 4403,
  noSuchLayer: 4404,
  tooLarge: 4413,
  restarting: 1012,
  tryAgainLater: 1013,
} as const;
