import type { NoteChanges } from '@postil/annotations';
import {
  type Changes,
  type ClientMessage,
  encodeMessage,
  MessageType,
  readChanges,
  readFlush,
  splitUpdate,
  SyncStep,
} from '@postil/sync-protocol';
import * as decoding from 'lib0/decoding';
import type { Awareness } from 'y-protocols/awareness';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import type { ApiClient } from './api-client';
import { RECEIVED } from './layer-replica';

export interface SocketOptions {
  api: ApiClient;
  WebSocket?: typeof WebSocket;
  room: string;
  /** Its document is the one that is synced. */
  awareness: Awareness;
  /** The outbox ids of the edits that the document holds now. */
  unconfirmed(): string[];
  onConfirmed(outboxIds: string[]): void;
  /** The handshake showed that the server lacks something that the document holds. */
  onServerBehind?(): void;
  /** The server has answered, so sockets do get through. */
  onHeard(): void;
  /** An update is about to be applied. */
  onUpdate(update: Uint8Array): void;
  follow?: {
    cursor: string;
    onChanges(changes: Changes): void;
    onLayerChanged(): void;
    /** With it, only the commons comes as updates. */
    onNotes?(changes: NoteChanges): void;
  };
  /** `code` is absent when the connection broke or fell silent. */
  onClosed(code: number | undefined, reason: string): void;
}

const CONNECT_TIMEOUT_MS = 20_000;

/** One connection of a `y-websocket` provider, with flushes and following. Reconnecting is its owner's job. */
export class SidecarSocket {
  /** The server has confirmed the handshake and sent its backlog. */
  settled = false;
  private readonly provider: WebsocketProvider;
  private readonly connectTimer: ReturnType<typeof setTimeout>;
  private flushes = 0;
  private inFlight?: string[];
  private closed = false;

  constructor(private readonly options: SocketOptions) {
    const { api, room, awareness } = options;
    const { userId = '', token } = api.credentials ?? {};
    this.provider = new WebsocketProvider(`${api.baseUrl.replace(/^http/, 'ws')}sync`, room, awareness.doc, {
      awareness,
      params: token ? { token } : { user: userId },
      // Its channel between tabs is named by room alone; ours carries the outbox too.
      disableBc: true,
      WebSocketPolyfill: options.WebSocket,
    });
    this.connectTimer = setTimeout(() => this.fail(undefined, ''), CONNECT_TIMEOUT_MS);
    this.provider.on('status', ({ status }) => status === 'connected' && this.opened());
    // The provider is in the middle of closing; it must finish before it is destroyed.
    this.provider.on('connection-close', (event) =>
      queueMicrotask(() => this.fail(event?.code, event?.reason ?? '')),
    );
    // The server sends its step 1 before its step 2, so by now our answer to it is on its way.
    this.provider.on('sync', () => this.flush());
    this.handleMessages();
    this.withholdReceived();
  }

  get doc(): Y.Doc {
    return this.provider.doc;
  }

  /** Asks the server to confirm what is unconfirmed. One flush is out at a time, so typing costs few. */
  flush(): void {
    if (!this.provider.synced || this.inFlight) return;
    const ids = this.options.unconfirmed();
    if (this.settled && ids.length === 0) return;
    this.inFlight = ids;
    this.send({ type: 'flush', id: ++this.flushes });
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    clearTimeout(this.connectTimer);
    const { awareness } = this.options;
    // A document changes its id when someone else has used it, and the provider cannot close with a state under the old one.
    awareness.clientID = awareness.doc.clientID;
    awareness.setLocalState(null);
    this.provider.destroy();
    // Or the states that the next connection is greeted with would be ignored as old news.
    for (const client of awareness.meta.keys())
      if (client !== awareness.clientID) awareness.meta.delete(client);
  }

  private opened(): void {
    clearTimeout(this.connectTimer);
    const { follow } = this.options;
    if (!follow) return;
    this.send({ type: 'watch' });
    this.send({ type: follow.onNotes ? 'followNotes' : 'follow', cursor: follow.cursor });
  }

  /** A provider would answer with one message, which the server refuses for good if it is large. */
  private answerStep1(stateVector: Uint8Array): void {
    const { doc } = this.provider;
    if (isBehind(stateVector, doc)) this.options.onServerBehind?.();
    const pieces = splitUpdate(Y.encodeStateAsUpdate(doc, stateVector));
    pieces.forEach((update, at) =>
      this.send({ type: at < pieces.length - 1 ? 'update' : 'syncStep2', update }),
    );
  }

  private handleMessages(): void {
    const { messageHandlers } = this.provider;
    const { follow } = this.options;
    const handleSync = messageHandlers[MessageType.sync];
    messageHandlers[MessageType.sync] = (encoder, decoder, ...rest) => {
      this.options.onHeard();
      const ahead = decoding.clone(decoder);
      const [step, payload] = [decoding.readVarUint(ahead), decoding.readVarUint8Array(ahead)];
      if (step === SyncStep.step1) return this.answerStep1(payload);
      this.options.onUpdate(payload);
      handleSync?.(encoder, decoder, ...rest);
    };
    messageHandlers[MessageType.changes] = (_encoder, decoder) => follow?.onChanges(readChanges(decoder));
    messageHandlers[MessageType.notes] = (_encoder, decoder) =>
      follow?.onNotes?.(JSON.parse(decoding.readVarString(decoder)) as NoteChanges);
    messageHandlers[MessageType.watch] = () => follow?.onLayerChanged();
    messageHandlers[MessageType.flush] = (_encoder, decoder) => {
      const ids = this.inFlight;
      if (readFlush(decoder) !== this.flushes || !ids) return;
      this.inFlight = undefined;
      this.settled = true;
      this.options.onConfirmed(ids);
    };
  }

  /** A provider sends every update but its own. The commons also arrives by following, on another socket. */
  private withholdReceived(): void {
    const { provider } = this;
    const send = provider._updateHandler;
    provider.doc.off('update', send);
    provider._updateHandler = (update, origin: unknown) => {
      if (origin === RECEIVED || origin === provider) return;
      for (const piece of splitUpdate(update)) send(piece, origin);
    };
    provider.doc.on('update', provider._updateHandler);
  }

  private send(message: ClientMessage): void {
    if (this.provider.wsconnected) this.provider.ws?.send(encodeMessage(message));
  }

  private fail(code: number | undefined, reason: string): void {
    if (this.closed) return;
    this.close();
    this.options.onClosed(code, reason);
  }
}

function isBehind(stateVector: Uint8Array, doc: Y.Doc): boolean {
  const theirs = Y.decodeStateVector(stateVector);
  return [...Y.decodeStateVector(Y.encodeStateVector(doc))].some(
    ([client, clock]) => clock > (theirs.get(client) ?? 0),
  );
}
