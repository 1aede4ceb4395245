import {
  decodeServerMessage,
  encodeMessage,
  MessageType,
  readChanges,
  readFlush,
  type ClientMessage,
  type ServerMessage,
} from '@postil/sync-protocol';
import { WebSocket } from 'ws';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import { eventually } from './wait';

export interface Place {
  /** The server's http address. */
  url: string;
  layerId: string;
  sidecar: string;
  token?: string;
}

const open = new Set<{ destroy(): void }>();

/** Ends every socket and device made so far. */
export function closeClients() {
  for (const client of open) client.destroy();
  open.clear();
}

const syncUrl = (url: string) => `${url.replace(/^http/, 'ws')}/sync`;

/** The sidecars that `changes` messages add up to. */
export class Followed extends Map<string, Y.Doc> {
  cursor = '';

  apply({ cursor, changes }: { cursor: string; changes: { sidecar: string; update: Uint8Array }[] }) {
    for (const { sidecar, update } of changes) {
      if (!this.has(sidecar)) this.set(sidecar, new Y.Doc());
      Y.applyUpdate(this.get(sidecar)!, update);
    }
    this.cursor = cursor;
  }

  notes(sidecar: string) {
    return this.get(sidecar)?.getMap('notes').toJSON() ?? {};
  }
}

/** A bare socket that says only what a test tells it to, and keeps all that it hears. */
export class SyncSocket {
  readonly webSocket: WebSocket;
  readonly heard: ServerMessage[] = [];
  readonly closed: Promise<{ code: number; reason: string }>;
  private readonly unsent: (Uint8Array | string)[] = [];
  private flushes = 0;

  constructor({ url, layerId, sidecar, token }: Place, headers: Record<string, string> = {}) {
    const query = token ? `?token=${encodeURIComponent(token)}` : '';
    this.webSocket = new WebSocket(`${syncUrl(url)}/${layerId}/${sidecar}${query}`, { headers });
    this.webSocket.on('open', () => this.unsent.splice(0).forEach((frame) => this.webSocket.send(frame)));
    this.webSocket.on('message', (frame: Buffer) => this.heard.push(decodeServerMessage(frame)));
    this.webSocket.on('error', () => {});
    this.closed = new Promise((resolve) =>
      this.webSocket.on('close', (code, reason) => resolve({ code, reason: reason.toString() })),
    );
    open.add(this);
  }

  sendRaw(frame: Uint8Array | string) {
    if (this.webSocket.readyState === WebSocket.CONNECTING) this.unsent.push(frame);
    else this.webSocket.send(frame);
    return this;
  }

  send(message: ClientMessage) {
    return this.sendRaw(encodeMessage(message));
  }

  write(update: Uint8Array) {
    return this.send({ type: 'update', update });
  }

  follow(cursor = '') {
    return this.send({ type: 'follow', cursor });
  }

  /** 'confirmed', or the code with which the socket closed instead. */
  flush(): Promise<'confirmed' | number> {
    const id = ++this.flushes;
    const echoed = new Promise<'confirmed'>((resolve) => {
      const listener = () => {
        const last = this.heard.at(-1);
        if (last?.type !== 'flush' || last.id !== id) return;
        this.webSocket.off('message', listener);
        resolve('confirmed');
      };
      this.webSocket.on('message', listener);
    });
    this.send({ type: 'flush', id });
    return Promise.race([echoed, this.closed.then(({ code }) => code)]);
  }

  /** Flushes, and throws unless that is confirmed. */
  async confirmed() {
    const outcome = await this.flush();
    if (outcome !== 'confirmed') throw new Error(`Closed with ${outcome}: ${(await this.closed).reason}`);
    return this;
  }

  all<Type extends ServerMessage['type']>(type: Type) {
    return this.heard.filter(
      (message): message is Extract<ServerMessage, { type: Type }> => message.type === type,
    );
  }

  followed() {
    const followed = new Followed();
    for (const message of this.all('changes')) followed.apply(message);
    return followed;
  }

  destroy() {
    this.webSocket.terminate();
  }
}

/** An unchanged `y-websocket` provider, with handlers for the messages that Postil adds. */
export class Device {
  readonly provider: WebsocketProvider;
  readonly followed = new Followed();
  readonly closeCodes: number[] = [];
  private readonly onEcho = new Map<number, () => void>();
  private flushes = 0;

  constructor(
    { url, layerId, sidecar, token = '' }: Place,
    readonly doc = new Y.Doc(),
    { follow = false } = {},
  ) {
    // Each provider listens for the process's exit.
    process.setMaxListeners(0);
    this.provider = new WebsocketProvider(syncUrl(url), `${layerId}/${sidecar}`, doc, {
      params: { token },
      WebSocketPolyfill: WebSocket as any,
      disableBc: true,
      maxBackoffTime: 400,
    });
    this.provider.messageHandlers[MessageType.changes] = (_, decoder) =>
      this.followed.apply(readChanges(decoder));
    this.provider.messageHandlers[MessageType.flush] = (_, decoder) =>
      this.onEcho.get(readFlush(decoder))?.();
    this.provider.on('connection-close', (event) => event && this.closeCodes.push(event.code));
    this.provider.on('status', ({ status }) => {
      if (follow && status === 'connected') this.send({ type: 'follow', cursor: this.followed.cursor });
    });
    open.add(this);
  }

  get notes() {
    return this.doc.getMap<any>('notes');
  }

  /** Calls back if the server confirms all that the document holds now. Does nothing while out of sync. */
  flush(onConfirmed: () => void) {
    if (!this.provider.synced) return;
    this.onEcho.set(++this.flushes, onConfirmed);
    this.send({ type: 'flush', id: this.flushes });
  }

  /** Waits for a confirmation, across reconnects. */
  async saved(timeoutMs?: number) {
    let isSaved = false;
    let askedOn: unknown;
    await eventually(() => {
      if (isSaved) return;
      if (this.provider.synced && askedOn !== this.provider.ws) {
        askedOn = this.provider.ws;
        this.flush(() => (isSaved = true));
      }
      throw new Error(`Not confirmed; closed with [${this.closeCodes}]`);
    }, timeoutMs);
    return this;
  }

  /** Leaves it out of `closeClients`. */
  keep() {
    open.delete(this);
    return this;
  }

  destroy() {
    this.provider.destroy();
    this.provider.awareness.destroy();
  }

  private send(message: ClientMessage) {
    this.provider.ws!.send(encodeMessage(message));
  }
}

/** The update that `edit` makes to the map `notes`, in `doc` or else in a new document. */
export function edit(change: (notes: Y.Map<any>) => void, doc = new Y.Doc()) {
  let made!: Uint8Array;
  doc.once('update', (update) => (made = update));
  doc.transact(() => change(doc.getMap('notes')));
  return made;
}

export const note = (key: string, value: unknown = true, doc?: Y.Doc) =>
  edit((notes) => notes.set(key, value), doc);

/** What the server holds for a sidecar, as a newcomer gets it. */
export async function storedNotes(place: Place) {
  const device = await new Device(place).saved();
  device.destroy();
  return device.notes.toJSON();
}
