import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Authenticator } from '@postil/server/accounts';
import { AccessEvents, DomainError, isDatabaseDown } from '@postil/server/platform';
import { Rooms } from './rooms';
import { SyncServices } from './sync-services';
import { Sessions } from './sessions';

const POLL_MS = 1000;

/**
 * Keeps open sockets true to the database. Events are the fast way, and can be lost with any one link to Redis,
 * so it also compares heads, revisions and tokens every second.
 */
@Injectable()
export class Watchdog implements OnApplicationBootstrap, OnModuleDestroy {
  private timer?: NodeJS.Timeout;
  private readonly running = new Set<string>();

  constructor(
    private readonly rooms: Rooms,
    private readonly sessions: Sessions,
    private readonly events: AccessEvents,
    private readonly authenticator: Authenticator,
    private readonly services: SyncServices,
  ) {}

  onApplicationBootstrap(): void {
    this.events.subscribe((event) => {
      if (event.type === 'layer-changed') this.rooms.find(event.layerId)?.access.invalidate();
      else if (event.type === 'tokens-revoked') this.signOut(new Set(event.tokenIds));
      else this.poll('checkLayers');
    });
    this.services.bus.onReconnect(() => this.rooms.all().forEach((room) => room.greet()));
    this.timer = setInterval(() => this.tick(), POLL_MS);
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const now = performance.now();
    for (const session of this.sessions.all) session.outgoing.keepAlive(now);
    for (const room of this.rooms.all()) room.presence.expire(now);
    if (this.sessions.all.size === 0) return;
    this.poll('checkLayers');
    this.poll('checkTokens');
  }

  private poll(check: 'checkLayers' | 'checkTokens'): void {
    if (this.running.has(check)) return;
    this.running.add(check);
    this[check]()
      .catch((err: unknown) => {
        if (!isDatabaseDown(err)) this.services.log.error({ err }, 'Could not check the open sockets');
      })
      .finally(() => this.running.delete(check));
  }

  private async checkLayers(): Promise<void> {
    // Taken before the read: a feed may move on during it, but is never ahead of a later snapshot.
    const open = this.rooms.all().flatMap((room) => (room.feed ? [{ room, fed: room.feed.head }] : []));
    const layerIds = open.map(({ room }) => room.layerId);
    const { epoch, heads } = await this.services.reader.heads(layerIds);
    const revisions = await this.services.access.revisions(layerIds);
    for (const { room, fed } of open) {
      const head = heads.get(room.layerId) ?? 0;
      const revision = revisions.get(room.layerId);
      if (epoch !== room.epoch || (head < fed && revision !== undefined)) room.startOver();
      else if (revision !== room.access.revision) room.access.invalidate();
      room.feed!.expect(head);
    }
  }

  private async checkTokens(): Promise<void> {
    const tokenIds = new Set<string>();
    for (const { participant } of this.sessions.all) if (participant) tokenIds.add(participant.tokenId);
    const revoked = await this.authenticator.revokedTokens(tokenIds);
    if (revoked.size > 0) this.signOut(revoked);
  }

  private signOut(tokenIds: Set<string>): void {
    for (const session of this.sessions.all) {
      if (session.participant && tokenIds.has(session.participant.tokenId)) {
        session.fail(new DomainError('unauthenticated', 'You were signed out; sign in again to sync.'));
      }
    }
  }
}
