import { setTimeout as pause } from 'node:timers/promises';
import { retryDelay } from '@postil/network';
import { DomainError, isDatabaseDown } from '@postil/server/platform';
import type { Changes } from '../note-index/note-index';
import { frameOf } from './frames';
import type { SocketWriter } from './socket-writer';
import type { SyncServices } from './sync-services';

/**
 * Times a pass's own time, which includes its wait for the projector. So a busy server sends fewer, larger messages.
 * Resting is better than queueing: what is written during a rest joins the next pass, and during a wait it may not.
 */
const REST_FACTOR = 2;
const LONGEST_REST_MS = 500;

/**
 * Tells a room's devices what changed in the index of notes. The index is read once for them all, or twice if some
 * may see hidden notes. Each message says what it follows on from, so a device that missed any asks for the rest.
 */
export class NoteBroadcast {
  /** Each with whether it may see hidden notes, which can change. */
  private readonly listeners = new Map<SocketWriter, () => boolean>();
  private readonly greeted = new WeakSet<SocketWriter>();
  private readonly sent = new Map<boolean, Changes>();
  private isDue = false;
  private isBusy = false;

  constructor(
    private readonly layerId: string,
    private readonly services: SyncServices,
  ) {}

  add(socket: SocketWriter, seesHidden: () => boolean): void {
    this.listeners.set(socket, seesHidden);
    this.greeted.delete(socket);
    this.notice();
  }

  /** Someone's role may have changed, and with it what they may see. */
  greetAll(): void {
    for (const socket of this.listeners.keys()) this.greeted.delete(socket);
    this.notice();
  }

  notice(): void {
    this.isDue = this.listeners.size > 0;
    if (this.isDue && !this.isBusy) void this.run();
  }

  private async run(): Promise<void> {
    this.isBusy = true;
    for (let failures = 0; this.isDue;) {
      this.isDue = false;
      for (const socket of this.listeners.keys()) if (!socket.isOpen) this.listeners.delete(socket);
      const began = performance.now();
      try {
        await Promise.all([false, true].map((seesHidden) => this.tell(seesHidden)));
        failures = 0;
        await pause(Math.min((performance.now() - began) * REST_FACTOR, LONGEST_REST_MS), 0, { ref: false });
      } catch (err) {
        if (!(err instanceof DomainError) && !isDatabaseDown(err))
          this.services.log.error({ err, layerId: this.layerId }, 'Changed notes could not be read');
        this.isDue = true;
        await pause(retryDelay(++failures), 0, { ref: false });
      }
    }
    this.isBusy = false;
  }

  private async tell(seesHidden: boolean): Promise<void> {
    // Only those who were here before the reading began: for a later one it may be out of date.
    const sockets = [...this.listeners].flatMap(([socket, sees]) => (sees() === seesHidden ? socket : []));
    if (sockets.length === 0) return void this.sent.delete(seesHidden);
    const { noteIndex } = this.services;
    const last = this.sent.get(seesHidden);
    let changes =
      last && (await noteIndex.changes(this.layerId, { seesHidden }, { ...last, after: last.upTo }));
    // Too much for one message: each device fetches it at its own pace.
    if (!changes?.isComplete) changes = await noteIndex.changes(this.layerId, { seesHidden }, 'now');
    this.sent.set(seesHidden, changes);
    const isNews = changes.epoch !== last?.epoch || changes.upTo !== last.upTo;
    const frame = frameOf({ type: 'notes', json: changes.json });
    for (const socket of sockets) {
      if (this.listeners.get(socket)?.() !== seesHidden) continue;
      if (isNews || !this.greeted.has(socket)) socket.sendFrame(frame);
      this.greeted.add(socket);
    }
  }
}
