import { retryDelay } from '@postil/network';
import type { Log } from '../observability/log';

/** For each connection to Redis. */
export const reconnectDelay = (attempt: number): number =>
  retryDelay(attempt, { firstMs: 100, longestMs: 1000 });

export type Listener = (message: Buffer) => void;

/** Publish and subscribe within one process. It is only ever the fast way: whatever matters is in PostgreSQL. */
export class Bus {
  /** Whether other processes hear what is published. */
  readonly distributed: boolean = false;
  protected readonly listeners = new Map<string, Set<Listener>>();
  protected readonly reconnectListeners: (() => void)[] = [];

  constructor(protected readonly log: Log) {}

  /** False while messages from other processes are being missed. */
  get connected(): boolean {
    return true;
  }

  /** This process's own listeners hear the message before the call returns. */
  publish(channel: string, message: Buffer): void {
    this.publishToOthers(channel, message);
    this.deliver(channel, message);
  }

  publishToOthers(_channel: string, _message: Buffer): void {}

  /** Returns the function that unsubscribes. */
  subscribe(channel: string, listener: Listener): () => void {
    const listeners = this.listeners.get(channel) ?? new Set();
    if (listeners.size === 0) {
      this.listeners.set(channel, listeners);
      this.join(channel);
    }
    listeners.add(listener);
    return () => {
      if (!listeners.delete(listener) || listeners.size > 0) return;
      this.listeners.delete(channel);
      this.leave(channel);
    };
  }

  /** Called once messages flow again after some may have been missed. */
  onReconnect(listener: () => void): void {
    this.reconnectListeners.push(listener);
  }

  close(): void {
    this.listeners.clear();
  }

  protected join(_channel: string): void {}

  protected leave(_channel: string): void {}

  protected deliver(channel: string, message: Buffer): void {
    for (const listener of this.listeners.get(channel) ?? []) {
      try {
        listener(message);
      } catch (err) {
        this.log.error({ err, channel }, 'A listener failed');
      }
    }
  }
}
