import { DomainError, isDatabaseDown } from '@postil/server/platform';
import {
  CloseCode,
  COMMONS,
  decodeClientMessage,
  MalformedMessageError,
  MessageType,
} from '@postil/sync-protocol';
import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { closeCodeFor, OversizedError } from './close-codes';
import { Follower } from './follower';
import type { BatchFrames } from './frames';
import { SocketReader } from './socket-reader';
import { SocketWriter } from './socket-writer';
import type { Participant } from './participant';
import type { Room, RoomSocket } from './room';
import type { SyncServices } from './sync-services';
import { SidecarSync } from './sidecar-sync';

/** Only an update may be larger. Anything else is decoded on the event loop. */
const SMALL_MESSAGE_BYTES = 512 * 1024;

/** One socket, from before its user is known until it closes. */
export class Session implements RoomSocket {
  readonly outgoing: SocketWriter;
  private readonly incoming: SocketReader;
  private follower?: Follower;
  private sync?: SidecarSync;
  private isWatching = false;
  private backlogSent?: Promise<void>;
  private flushed?: Promise<void>;
  private isEnded = false;
  /** Both are set once the socket is let in. */
  participant?: Participant;
  room?: Room;

  constructor(
    webSocket: WebSocket,
    socket: Socket,
    messagesPerSecond: number,
    private readonly services: SyncServices,
    private readonly onEnd: (session: Session) => void,
  ) {
    this.incoming = new SocketReader(webSocket, socket, messagesPerSecond, this.fail);
    this.outgoing = new SocketWriter(webSocket, socket, services.metrics, () => {
      this.incoming.discard();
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
      this.services.log.error({ err: error, layerId: this.participant?.layerId }, 'A sync socket failed');
    }
    const { code, reason } = closeCodeFor(error);
    this.incoming.discard();
    this.outgoing.close(code, reason);
  };

  start(participant: Participant, room: Room): void {
    this.participant = participant;
    this.room = room;
    const sync = (this.sync = new SidecarSync(
      participant,
      room.access,
      this.outgoing,
      this.incoming,
      this.services,
      this.fail,
    ));
    this.incoming.start(
      (frame) => this.handle(frame, participant, room, sync),
      (signal) => this.services.largeMessages.enter({ id: participant.user.id, signal }),
    );
  }

  deliver(upTo: number, frames: BatchFrames): number {
    const { sidecar, origin } = this.participant!;
    let delivered = 0;
    for (const change of frames.changesTo(sidecar) ?? []) {
      if (change.origin === origin) continue;
      this.outgoing.send({ type: 'update', update: change.update });
      delivered++;
    }
    return delivered + (this.follower?.deliver(upTo, frames) ?? 0);
  }

  noticeLayerChange(): void {
    if (this.isWatching) this.outgoing.send({ type: 'watch' });
  }

  /** Takes no more messages, and resolves when those taken are committed and confirmed. */
  async settle(): Promise<void> {
    await this.incoming.finish();
    await Promise.all([this.sync?.committed, this.flushed]);
  }

  restart(reason: string): void {
    this.outgoing.close(CloseCode.restarting, reason);
  }

  private handle(
    frame: Buffer,
    participant: Participant,
    room: Room,
    sync: SidecarSync,
  ): Promise<void> | void {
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
        if (participant.isReadOnly) return;
        return room.presence.receive(participant, message.entries, this.outgoing);
      case 'queryAwareness':
        return room.presence.introduce(this.outgoing);
      case 'follow':
        return this.follow(participant, message.cursor);
      case 'followNotes':
        room.notes.add(this.outgoing, () => room.access.moderates(participant.user.id));
        return this.follow(participant, message.cursor, COMMONS);
      case 'flush':
        return this.flush(message.id, sync);
      case 'watch':
        this.isWatching = true;
    }
  }

  /** The backlog goes out in the background, so that a long one holds up none of the client's own writes. */
  private async follow(participant: Participant, cursor: string, only?: string): Promise<void> {
    await this.backlogSent;
    this.follower = new Follower(participant, this.outgoing, this.services, only);
    this.backlogSent = this.follower.sendBacklog(cursor).catch(this.fail);
  }

  private flush(id: number, sync: SidecarSync): void {
    this.incoming.hold(0);
    // Whatever failed has closed the socket by now, and a closed socket sends nothing.
    this.flushed = Promise.all([this.flushed, sync.committed, this.backlogSent]).then(() => {
      this.incoming.release(0);
      this.outgoing.send({ type: 'flush', id });
    });
  }

  private end(): void {
    if (this.isEnded) return;
    this.isEnded = true;
    this.onEnd(this);
  }
}
