import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Database } from '../database/database';
import { Bus } from './bus';

export type AccessEvent =
  | { type: 'tokens-revoked'; tokenIds: string[] }
  /** Its title, members or moderation changed, or it was deleted. */
  | { type: 'layer-changed'; layerId: string }
  | { type: 'restored' };

const CHANNEL = 'access';
const EPOCH_POLL_MS = 1000;

/** Tells open sockets on every node to look again at who may do what. Publish only after the commit. */
@Injectable()
export class AccessEvents implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly listeners = new Set<(event: AccessEvent) => void>();
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly bus: Bus,
    private readonly database: Database,
  ) {
    bus.subscribe(CHANNEL, (message) => this.emit(JSON.parse(message.toString()) as AccessEvent));
  }

  publish(event: AccessEvent): void {
    this.bus.publish(CHANNEL, Buffer.from(JSON.stringify(event)));
  }

  subscribe(listener: (event: AccessEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** A restore runs in another process, which on one machine has no bus to this one. */
  async onApplicationBootstrap(): Promise<void> {
    let known = await this.database.epoch();
    let asking = false;
    const compare = async (): Promise<void> => {
      if (asking || this.listeners.size === 0) return;
      asking = true;
      const epoch = await this.database.epoch().catch(() => known);
      asking = false;
      if (epoch === known) return;
      known = epoch;
      this.emit({ type: 'restored' });
    };
    this.timer = setInterval(() => void compare(), EPOCH_POLL_MS).unref();
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  private emit(event: AccessEvent): void {
    for (const listener of this.listeners) listener(event);
  }
}
