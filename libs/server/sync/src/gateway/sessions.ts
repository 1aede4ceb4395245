import { Injectable } from '@nestjs/common';
import { Authenticator } from '@postil/server/accounts';
import { noSuchLayer } from '@postil/server/layers';
import { DomainError, Settings } from '@postil/server/platform';
import { randomInt } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { WebSocket } from 'ws';
import { RestoredError } from '../log/write-errors';
import type { Participant } from './participant';
import type { Room } from './room';
import { Rooms } from './rooms';
import { Session } from './session';
import { SyncServices } from './sync-services';

const SOCKET_PATH = /^\/sync\/([\w-]{1,64})\/([\w-]{1,64})\/?$/;

/** This gateway's sockets, and the checks that a new one passes. */
@Injectable()
export class Sessions {
  readonly all = new Set<Session>();
  private readonly countByUser = new Map<string, number>();

  constructor(
    private readonly rooms: Rooms,
    private readonly authenticator: Authenticator,
    private readonly settings: Settings,
    private readonly services: SyncServices,
  ) {}

  /** The upgrade has been accepted already: only a close code can tell a browser why it is refused. */
  open(webSocket: WebSocket, request: IncomingMessage): void {
    const { limits, rateLimits } = this.settings;
    const rate = rateLimits ? limits.messagesPerSecond : Infinity;
    const session = new Session(webSocket, request.socket, rate, this.services, this.remove);
    this.all.add(session);
    this.services.metrics.sockets.set(this.all.size);
    this.admit(session, request).catch(session.fail);
  }

  private async admit(session: Session, request: IncomingMessage): Promise<void> {
    const { limits, rateLimits } = this.settings;
    if (rateLimits && this.all.size > limits.socketsPerGateway) {
      throw new DomainError('unavailable', 'The server has as many connections as it can take.');
    }
    const url = new URL(request.url!, 'ws://gateway');
    const identity = await this.authenticator.identifySocket(request, url.searchParams);
    const [, layerId, sidecar] = SOCKET_PATH.exec(url.pathname) ?? [];
    if (!layerId || !sidecar) throw noSuchLayer();

    const room = this.rooms.hold(layerId);
    try {
      await Promise.all([room.ready, room.access.refresh()]);
      if (room.isStale) throw new RestoredError();
      const refusal = room.access.readRefusal(identity.id, sidecar);
      if (refusal) throw refusal;
      if (rateLimits && (this.countByUser.get(identity.id) ?? 0) >= limits.socketsPerUser) {
        throw new DomainError(
          'rate-limited',
          'You have too many connections open; close some tabs or devices.',
        );
      }
      const user = { id: identity.id, username: identity.username };
      if (!this.all.has(session)) return;
      const origin = randomInt(1, 2 ** 48);
      this.join(session, room, {
        origin,
        user,
        tokenId: identity.tokenId,
        isReadOnly: identity.scope === 'read',
        epoch: room.epoch,
        layerId,
        sidecar,
      });
    } finally {
      this.rooms.release(room);
    }
  }

  private join(session: Session, room: Room, participant: Participant): void {
    this.rooms.hold(room.layerId);
    this.count(participant.user.id, +1);
    room.sessions.add(session);
    session.start(participant, room);
    room.presence.introduce(session.outgoing);
  }

  private readonly remove = (session: Session): void => {
    this.all.delete(session);
    this.services.metrics.sockets.set(this.all.size);
    const { room, participant } = session;
    if (!room || !participant) return;
    const { user, origin } = participant;
    this.count(user.id, -1);
    room.sessions.delete(session);
    room.presence.leave(origin);
    this.rooms.release(room);
  };

  private count(userId: string, change: number): void {
    const count = (this.countByUser.get(userId) ?? 0) + change;
    if (count > 0) this.countByUser.set(userId, count);
    else this.countByUser.delete(userId);
  }
}
