import { DomainError, isDatabaseDown } from '@postil/server/platform';
import { CloseCode, decodeClientMessage, MalformedMessageError, MessageType } from '@postil/sync-protocol';
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { closingFor } from './closing';
import { Follower } from './follower';
import { frameOf, type BatchFrames } from './frames';
import { Inbox } from './inbox';
import { Link } from './link';
import { OversizedError } from './oversized-error';
import type { Seat, SyncServices } from './seat';
import { SidecarSync } from './sidecar-sync';

/** Only an update may be larger. Anything else is decoded on the event loop. */
const SMALL_MESSAGE_BYTES = 512 * 1024;

/** One socket, from before its user is known until it closes. */
export class Session {
  readonly link: Link;
  private readonly inbox: Inbox;
  private follower?: Follower;
  private sync?: SidecarSync;
  private isWatching = false;
  private backlogSent?: Promise<void>;
  private flushed?: Promise<void>;
  private isEnded = false;
  seat?: Seat;

  constructor(
    webSocket: WebSocket,
    socket: Socket,
    messagesPerSecond: number,
    private readonly services: SyncServices,
    private readonly onEnd: (session: Session) => void,
  ) {
    this.inbox = new Inbox(webSocket, socket, messagesPerSecond, this.fail);
    this.link = new Link(webSocket, socket, services.metrics, () => {
      this.inbox.discard();
      this.end();
    });
    // When it is the client that leaves, what it sent before is still handled.
    webSocket.on('close', () => this.end());
    // `ws` has closed the socket by the time it reports an error.
    webSocket.on('error', () => this.end());
  }

  readonly fail = (error: unknown): void => {
    const isExpected = error instanceof DomainError || error instanceof MalformedMessageError;
    if (!isExpected && !isDatabaseDown(error)) {
      this.services.log.error({ err: error, layerId: this.seat?.room.layerId }, 'A sync socket failed');
    }
    const { code, reason } = closingFor(error);
    this.inbox.discard();
    this.link.close(code, reason);
  };

  start(seat: Seat): void {
    this.seat = seat;
    const sync = (this.sync = new SidecarSync(seat, this.link, this.inbox, this.services, this.fail));
    this.inbox.start(
      (frame) => this.handle(frame, seat, sync),
      (signal) => this.services.largeMessages.enter({ id: seat.user.id, signal }),
    );
  }

  /** Returns how many updates it was given. */
  deliver(upTo: number, frames: BatchFrames): number {
    const { sidecar, origin } = this.seat!;
    let delivered = 0;
    for (const change of frames.changesTo(sidecar) ?? []) {
      if (change.origin === origin) continue;
      this.link.send({ type: 'update', update: change.update });
      delivered++;
    }
    const others = this.follower ? frames.countFor(sidecar) : 0;
    if (others > 0) this.follower!.deliver(upTo, frames.frameFor(sidecar));
    return delivered + others;
  }

  noticeLayerChange(): void {
    if (this.isWatching) this.link.send({ type: 'watch' });
  }

  /** Takes no more messages, and resolves when those taken are committed and confirmed. */
  async settle(): Promise<void> {
    await this.inbox.finish();
    await Promise.all([this.sync?.committed, this.flushed]);
  }

  restart(reason: string): void {
    this.link.close(CloseCode.restarting, reason);
  }

  private handle(frame: Buffer, seat: Seat, sync: SidecarSync): Promise<void> | void {
    const mayBeLarge = frame[0] === MessageType.sync && (frame[1] === 1 || frame[1] === 2);
    if (frame.length > SMALL_MESSAGE_BYTES && !mayBeLarge) {
      throw new OversizedError('Only an update may be this large.');
    }
    const message = decodeClientMessage(frame);
    if (message.type === 'update' || message.type === 'syncStep2') {
      return sync.receive(message.update, message.type === 'syncStep2');
    }
    if (this.isEnded) return;
    switch (message.type) {
      case 'syncStep1':
        return sync.answerStep1(message.stateVector);
      case 'awareness':
        return seat.room.presence.receive(seat, message.entries, this.link);
      case 'queryAwareness':
        return seat.room.presence.introduce(this.link);
      case 'follow':
        return this.follow(seat, message.cursor);
      case 'flush':
        return this.flush(message.id, sync);
      case 'watch':
        this.isWatching = true;
    }
  }

  /** The backlog goes out in the background, so that a long one holds up none of the client's own writes. */
  private async follow(seat: Seat, cursor: string): Promise<void> {
    await this.backlogSent;
    this.follower = new Follower(seat, this.link, this.services);
    this.backlogSent = this.follower.sendBacklog(cursor).catch(this.fail);
  }

  private flush(id: number, sync: SidecarSync): void {
    this.inbox.hold(0);
    // Whatever failed has closed the link by now, and a closed link sends nothing.
    this.flushed = Promise.all([this.flushed, sync.committed, this.backlogSent]).then(() => {
      this.inbox.letGo(0);
      this.link.sendFrame(frameOf({ type: 'flush', id }));
    });
  }

  private end(): void {
    if (this.isEnded) return;
    this.isEnded = true;
    this.onEnd(this);
  }
}
