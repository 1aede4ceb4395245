import type { LayerStandings } from '@postil/server/layers';
import { COMMONS } from '@postil/sync-protocol';
import { encodeCursor } from '../log/cursor';
import type { Batch, LayerMessage } from '../log/layer-message';
import { RestoredError } from '../log/write-errors';
import { BatchFrames } from './frames';
import { LayerFeed } from './layer-feed';
import { NoteBroadcast } from './note-broadcast';
import type { Participant } from './participant';
import { Presence } from './presence';
import { RoomAccess } from './room-access';
import type { SocketWriter } from './socket-writer';
import type { SyncServices } from './sync-services';

/** What a room needs of each of its sockets. */
export interface RoomSocket {
  readonly participant?: Participant;
  readonly outgoing: SocketWriter;
  /** Returns how many updates it was given. */
  deliver(upTo: number, frames: BatchFrames): number;
  noticeLayerChange(): void;
  restart(reason: string): void;
  fail(error: unknown): void;
}

/** One layer on one gateway: its sockets, its place in the log, and who is present. It holds no document. */
export class Room {
  readonly access: RoomAccess;
  readonly presence: Presence;
  readonly notes: NoteBroadcast;
  readonly sessions = new Set<RoomSocket>();
  readonly ready: Promise<void>;
  feed?: LayerFeed;
  /** Set once the room is of no more use, so that newcomers get a fresh one. */
  isStale = false;
  /** How far announcements went while the head was being read. */
  private heardUpTo = 0;
  private readonly unsubscribe: () => void;

  constructor(
    readonly layerId: string,
    private readonly services: SyncServices,
  ) {
    this.access = new RoomAccess(layerId, services, (before, now) => this.enforce(before, now));
    this.presence = new Presence({
      toSockets: (frame) => this.sessions.forEach((session) => session.outgoing.sendFrame(frame)),
      toGateways: (entries) => this.tell({ type: 'presence', entries }),
    });
    this.notes = new NoteBroadcast(layerId, services);
    this.unsubscribe = services.layerBus.subscribe(layerId, (message) => this.hear(message));
    this.ready = this.open();
  }

  get epoch(): string {
    return this.feed!.epoch;
  }

  /** Asks the other gateways who is present. */
  greet(): void {
    this.tell({ type: 'hello' });
  }

  /** Clients reconnect, see from the handshake what the database lost, and hand it back. */
  startOver(): void {
    this.isStale = true;
    for (const session of this.sessions) session.fail(new RestoredError());
  }

  close(): void {
    this.presence.broadcast();
    this.unsubscribe();
    this.feed?.close();
  }

  private async open(): Promise<void> {
    const { heads, reader, metrics } = this.services;
    const { epoch, head } = await heads.read(this.layerId).catch((error: unknown) => {
      this.isStale = true;
      throw error;
    });
    this.feed = new LayerFeed(epoch, head, {
      readPage: (after) => {
        metrics.catchUps.inc();
        return reader.page({ layerId: this.layerId, after });
      },
      deliver: (batch) => this.fanOut(batch),
      restored: () => this.startOver(),
    });
    this.feed.expect(this.heardUpTo);
    this.greet();
  }

  private hear(message: LayerMessage): void {
    if (message.type === 'hello') this.presence.repeatOwn();
    else if (message.type === 'presence') this.presence.hear(message.entries);
    else if (this.feed) this.feed.hear(message.batch);
    else this.heardUpTo = Math.max(this.heardUpTo, message.batch.upTo);
  }

  private tell(message: LayerMessage): void {
    this.services.layerBus.tellOthers(this.layerId, message);
  }

  private fanOut({ epoch, upTo, changes }: Batch): void {
    const frames = new BatchFrames(encodeCursor(epoch, this.layerId, upTo), changes);
    let deliveries = 0;
    for (const session of this.sessions) deliveries += session.deliver(upTo, frames);
    this.services.metrics.deliveries.inc(deliveries);
    if (frames.countFor(COMMONS) > 0) this.notes.notice();
  }

  private enforce(before: LayerStandings, now: LayerStandings | undefined): void {
    for (const session of this.sessions) {
      const { user, sidecar } = session.participant!;
      const refusal = this.access.readRefusal(user.id, sidecar);
      if (refusal) session.fail(refusal);
      else session.noticeLayerChange();
      // Its log is empty now. Without a new handshake, the next edit would build on what is no longer there.
      if (before.removedSidecars.includes(sidecar) && !now?.removedSidecars.includes(sidecar)) {
        session.restart('These notes were reopened, so this device has to sync again.');
      }
    }
    this.notes.greetAll();
  }
}
