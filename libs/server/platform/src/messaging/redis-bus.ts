import { randomBytes } from 'node:crypto';
import { Redis } from 'ioredis';
import type { Log } from '../observability/log';
import { Bus, reconnectDelay } from './bus';

const HEARTBEAT_MS = 1000;
/** A link that answers nothing for this long is cut, even though TCP has not said so. */
const SILENCE_MS = 5000;

const ignore = (): void => {};

/** The bus between processes. While Redis is away nothing is queued: messages are dropped, and readers go to the log. */
export class RedisBus extends Bus {
  override readonly distributed = true;
  /** Starts each message, so that the echo of our own can be dropped. */
  private readonly sender = randomBytes(8);
  private readonly prefix: string;
  private readonly publisher: Redis;
  private readonly subscriber: Redis;
  private readonly heartbeat: NodeJS.Timeout;
  private subscribed = false;
  private warned = false;

  constructor(url: string, log: Log) {
    super(log);
    this.publisher = this.connect(url);
    this.subscriber = this.connect(url);
    // Database numbers keep two installations' keys apart, but not their channels.
    this.prefix = `postil${this.publisher.options.db || ''}:`;
    this.subscriber.on('ready', () => void this.resubscribe().catch(ignore));
    this.subscriber.on('close', () => (this.subscribed = false));
    this.subscriber.on('messageBuffer', (channel: Buffer, message: Buffer) => {
      if (this.sender.equals(message.subarray(0, this.sender.length))) return;
      this.deliver(channel.toString().slice(this.prefix.length), message.subarray(this.sender.length));
    });
    this.heartbeat = setInterval(() => {
      for (const client of [this.publisher, this.subscriber]) client.ping().catch(ignore);
    }, HEARTBEAT_MS).unref();
  }

  override get connected(): boolean {
    return this.subscribed && this.publisher.status === 'ready';
  }

  override publishToOthers(channel: string, message: Buffer): void {
    if (this.publisher.status === 'ready') {
      this.publisher.publish(this.prefix + channel, Buffer.concat([this.sender, message])).catch(ignore);
    }
  }

  override close(): void {
    super.close();
    clearInterval(this.heartbeat);
    this.publisher.disconnect();
    this.subscriber.disconnect();
  }

  protected override join(channel: string): void {
    this.subscriber.subscribe(this.prefix + channel).catch(ignore);
  }

  protected override leave(channel: string): void {
    this.subscriber.unsubscribe(this.prefix + channel).catch(ignore);
  }

  private connect(url: string): Redis {
    const client = new Redis(url, {
      enableOfflineQueue: false,
      autoResubscribe: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      socketTimeout: SILENCE_MS,
      retryStrategy: reconnectDelay,
    });
    return client.on('error', (err) => {
      if (!this.warned) this.log.warn({ err }, 'Redis is out of reach; saving goes on without it');
      this.warned = true;
    });
  }

  private async resubscribe(): Promise<void> {
    const channels = [...this.listeners.keys()].map((channel) => this.prefix + channel);
    if (channels.length > 0) await this.subscriber.subscribe(...channels);
    if (this.warned) this.log.info('Redis is back');
    this.subscribed = true;
    this.warned = false;
    for (const listener of this.reconnectListeners) listener();
  }
}
