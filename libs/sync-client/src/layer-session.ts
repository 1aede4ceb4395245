import type { NoteChanges } from '@postil/annotations';
import type { Layer } from '@postil/api-schema';
import { type Changes, CloseCode, COMMONS } from '@postil/sync-protocol';
import { Awareness } from 'y-protocols/awareness';
import * as Y from 'yjs';
import { type ApiClient, SocketClosedError } from './api-client';
import type { ClipTransfer } from './clip-transfer';
import type { LayerReplica } from './layer-replica';
import { NotesFeed } from './others/notes-feed';
import type { OthersNotes } from './others/others-notes';
import type { ServerNotes } from './others/server-notes';
import { type OpenArticle, type Presence, readPresence } from './presence';
import { SendersCheck } from './senders-check';
import { SidecarSocket } from './sidecar-socket';

export interface SessionHost {
  readonly userId: string;
  readonly api: ApiClient;
  readonly clips: ClipTransfer;
  readonly others: OthersNotes;
  readonly notes: ServerNotes;
  readonly WebSocket?: typeof WebSocket;
  changed(): void;
  /** The layer's members, roles or moderation may have changed. */
  layerChanged(): void;
  /** The server has answered on a socket. */
  heard(): void;
  failed(error: unknown): void;
}

const REFUSALS: number[] = [
  CloseCode.malformed,
  CloseCode.notAllowed,
  CloseCode.noSuchLayer,
  CloseCode.tooLarge,
];

/** A socket with an empty document, which follows the layer while the user's own writes are refused. */
const LISTENER = 'listener';

/** Keeps one layer in step with the server: opens the sockets that it needs now, and no others. */
export class LayerSession {
  /** Since the connection was last lost, the server has had all that it will take and sent all that it has. */
  caughtUp = false;
  private readonly sockets = new Map<string, SidecarSocket>();
  /** Kept across connections: peers ignore a state whose clock has started over. */
  private readonly awareness = new Map<string, Awareness>();
  private readonly refused = new Set<string>();
  private readonly emptyDoc = new Y.Doc();
  private readonly senders: SendersCheck;
  /** Lives as long as the socket that follows a group. */
  private feed?: NotesFeed;
  private details = '';
  private moderated?: Layer;
  private movingClips = false;
  private mayHaveLostClips = false;

  constructor(
    readonly layer: LayerReplica,
    private readonly host: SessionHost,
  ) {
    this.senders = new SendersCheck(layer, host.api);
  }

  get isOpen(): boolean {
    return this.sockets.size > 0;
  }

  get isSettled(): boolean {
    return [...this.sockets.values()].every((socket) => socket.settled);
  }

  /** Other people's notes are still on their way. */
  get isReceiving(): boolean {
    return this.feed?.isReceiving ?? false;
  }

  /** There is work that the server has not confirmed, and has not refused either. */
  get hasUnsent(): boolean {
    const writable = [this.host.userId, COMMONS].filter((name) => !this.refused.has(name));
    return (
      writable.some((name) => this.layer.outbox.edits(name).length > 0) || this.host.clips.hasWork(this.layer)
    );
  }

  get presence(): Presence[] {
    return [...this.awareness.values()].flatMap((awareness) => readPresence(awareness, this.host.userId));
  }

  /** Brings sockets, flushes and uploads in line with the layer's state. Safe to call at any time. */
  run(article: OpenArticle | undefined): void {
    this.noticeNewDetails();
    const wanted = this.wantedSockets();
    for (const [name, socket] of this.sockets) {
      if (!wanted.includes(name) || socket.doc !== this.docOf(name)) this.closeSocket(name);
      else socket.flush();
    }
    for (const name of wanted) if (!this.sockets.has(name)) this.sockets.set(name, this.openSocket(name));
    if (wanted[0]) this.announce(wanted[0], this.layer.isPrivate ? undefined : article);
    this.feed?.fetchHeldPages();
    if (!this.isSettled) return;
    this.senders.run();
    this.moveClips();
    if (!this.caughtUp && !this.movingClips && (this.feed?.isCurrent ?? true)) {
      this.caughtUp = true;
      this.host.changed();
    }
  }

  /** What a moderator hid or erased must leave the disk, even while nobody reads the layer. */
  noticeModeration(): void {
    const { details } = this.layer.record;
    if (details === this.moderated) return;
    const moderationOf = (each?: Layer): string =>
      JSON.stringify([each?.role, each?.hidden, each?.removedSidecars]);
    if (moderationOf(details) !== moderationOf(this.moderated)) this.caughtUp = false;
    this.moderated = details;
  }

  tryAgain(): void {
    this.refused.clear();
    this.layer.outbox.clips().forEach(({ id }) => this.host.clips.refused.delete(id));
  }

  close(): void {
    [...this.sockets.keys()].forEach((name) => this.closeSocket(name));
  }

  destroy(): void {
    this.close();
    this.senders.stop();
    this.awareness.forEach((awareness) => awareness.destroy());
  }

  /** A new role, or a reopened sidecar, may let through what was refused. */
  private noticeNewDetails(): void {
    const { id, role, removedSidecars } = this.layer.record.details ?? {};
    const details = JSON.stringify([id, role, removedSidecars]);
    if (details === this.details) return;
    this.details = details;
    this.tryAgain();
    this.close();
  }

  /** The first is the one that follows the layer. */
  private wantedSockets(): string[] {
    const follower = [this.host.userId, LISTENER].filter((name) => !this.refused.has(name)).slice(0, 1);
    return this.layer.record.wroteCommons && !this.refused.has(COMMONS) ? [...follower, COMMONS] : follower;
  }

  private openSocket(name: string): SidecarSocket {
    const { layer, host } = this;
    const isFollower = name !== COMMONS;
    const feed =
      isFollower && !layer.isPrivate
        ? (this.feed = new NotesFeed(layer, host.others, host.notes, () => host.changed()))
        : undefined;
    const follow = {
      cursor: layer.cursor,
      onChanges: ({ cursor, changes }: Changes) => layer.receive(cursor, changes),
      onLayerChanged: () => host.layerChanged(),
      onNotes: feed && ((changes: NoteChanges) => feed.hear(changes)),
    };
    return new SidecarSocket({
      api: host.api,
      WebSocket: host.WebSocket,
      room: `${layer.record.details?.id}/${name === LISTENER ? host.userId : name}`,
      awareness: this.awarenessOf(name),
      follow: isFollower ? follow : undefined,
      unconfirmed: () => layer.outbox.edits(name).map((record) => record.id),
      onConfirmed: (ids) => {
        layer.confirm(ids);
        layer.setRefusal(name, undefined);
        host.changed();
      },
      onServerBehind: () => (this.mayHaveLostClips = true),
      onHeard: () => host.heard(),
      onUpdate: (update) => layer.preview(name, update),
      onClosed: (code, reason) => this.closed(name, code, reason),
    });
  }

  private closed(name: string, code: number | undefined, reason: string): void {
    this.closeSocket(name);
    // Whether the user is signed out is for the next request to say: a proxy may drop only a socket's cookie.
    if (code === undefined || !REFUSALS.includes(code))
      return this.host.failed(new SocketClosedError(reason));
    this.refused.add(name);
    if (name !== LISTENER) this.layer.setRefusal(name, reason || 'The server refused this.');
    this.host.layerChanged();
    this.host.changed();
  }

  private closeSocket(name: string): void {
    this.sockets.get(name)?.close();
    this.sockets.delete(name);
    if (name === COMMONS) return;
    this.feed?.stop();
    this.feed = undefined;
  }

  /** A sidecar that was dropped has a new one. */
  private docOf(name: string): Y.Doc {
    return name === LISTENER ? this.emptyDoc : this.layer.sidecar(name).doc;
  }

  private awarenessOf(name: string): Awareness {
    const doc = this.docOf(name);
    let awareness = this.awareness.get(name);
    if (awareness?.doc !== doc) {
      awareness?.destroy();
      this.awareness.set(name, (awareness = new Awareness(doc)));
      awareness.setLocalState(null);
      awareness.on('change', () => this.host.changed());
    }
    return awareness;
  }

  private announce(name: string, article: OpenArticle | undefined): void {
    const awareness = this.awarenessOf(name);
    const state = article ? { article } : null;
    if (JSON.stringify(awareness.getLocalState()) !== JSON.stringify(state)) awareness.setLocalState(state);
  }

  private moveClips(): void {
    const { clips } = this.host;
    const check = this.mayHaveLostClips;
    if (this.movingClips || !(check || clips.hasWork(this.layer))) return;
    this.movingClips = true;
    const move = async (): Promise<void> => {
      if (check) await clips.requeueMissing(this.layer);
      this.mayHaveLostClips = false;
      await clips.upload(this.layer);
    };
    move()
      .catch((error: unknown) => this.host.failed(error))
      .finally(() => {
        this.movingClips = false;
        this.host.changed();
      });
  }
}
