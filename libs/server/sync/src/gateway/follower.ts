import { type Change, PIECE_BYTES } from '@postil/sync-protocol';
import { decodeCursor, encodeCursor } from '../log/cursor';
import type { Page } from '../log/short-pages';
import { RestoredError } from '../log/write-errors';
import { type BatchFrames, frameOf } from './frames';
import type { SocketWriter } from './socket-writer';
import type { Participant } from './participant';
import type { SyncServices } from './sync-services';

/** Sends one socket the layer's other sidecars: first from the log, a page at a time, then live. */
export class Follower {
  private sentUpTo = 0;
  /** Live frames since the latest read of the log began. Undefined once the backlog is sent. */
  private held?: { upTo: number; frame: Buffer }[] = [];
  private heldBytes = 0;

  constructor(
    private readonly participant: Participant,
    private readonly outgoing: SocketWriter,
    private readonly services: SyncServices,
    /** The one sidecar that it follows, if not all. */
    private readonly only?: string,
  ) {}

  async sendBacklog(cursor: string): Promise<void> {
    const { epoch, layerId, user, sidecar } = this.participant;
    const { largeReads, reader } = this.services;
    this.sentUpTo = decodeCursor(epoch, layerId, cursor);
    for (let isFirst = true; this.outgoing.isOpen; isFirst = false) {
      // A batch fanned out before this read began is committed, so the read covers it. Any later one is held.
      this.held = [];
      this.heldBytes = 0;
      const range = { layerId, after: this.sentUpTo, except: sidecar, only: this.only };
      const isLast = await largeReads.run(
        user.id,
        () => (isFirst ? reader.pageInBatch(range) : reader.page(range)),
        (page) => page.changes.at(-1)?.update.length ?? 0,
        (page) => this.sendPage(page),
      );
      if (isLast && this.heldBytes <= PIECE_BYTES) return this.goLive();
    }
  }

  /** Returns how many updates it was given. */
  deliver(upTo: number, frames: BatchFrames): number {
    const {
      only,
      participant: { sidecar },
    } = this;
    const count =
      only === undefined
        ? frames.countFor(sidecar)
        : only === sidecar
          ? 0
          : (frames.changesTo(only)?.length ?? 0);
    if (count > 0) this.pass(upTo, only === undefined ? frames.frameFor(sidecar) : frames.frameOfOnly(only));
    return count;
  }

  private pass(upTo: number, frame: Buffer): void {
    if (this.held) {
      // Too much to hold is let go, and read from the log instead.
      this.heldBytes += frame.length;
      if (this.heldBytes <= PIECE_BYTES) this.held.push({ upTo, frame });
    } else if (upTo > this.sentUpTo) {
      this.outgoing.sendFrame(frame);
    }
  }

  /** Returns whether that was the end of the log. */
  private async sendPage({ epoch, changes, upTo, isLast }: Page): Promise<boolean> {
    if (epoch !== this.participant.epoch) throw new RestoredError();
    if (upTo < this.sentUpTo) {
      // The database went back in time without a new epoch, as when a standby takes over.
      this.sentUpTo = 0;
      return false;
    }
    const last = changes.at(-1);
    if (last && last.update.length > PIECE_BYTES) {
      // Only a page's last row can be this large. The cursor stays put until all of it is sent.
      const pieces = await this.services.workers.split(this.participant.user.id, last.update);
      changes = changes.slice(0, -1);
      for (const update of pieces) {
        if (changes.length > 0) await this.send(this.sentUpTo, changes);
        changes = [{ sidecar: last.sidecar, update }];
      }
    }
    await this.send(upTo, changes);
    this.sentUpTo = upTo;
    return isLast;
  }

  private async send(upTo: number, changes: Change[]): Promise<void> {
    const cursor = encodeCursor(this.participant.epoch, this.participant.layerId, upTo);
    await this.outgoing.sendAndWait(frameOf({ type: 'changes', cursor, changes }));
  }

  private goLive(): void {
    const held = this.held!;
    this.held = undefined;
    for (const { upTo, frame } of held) this.pass(upTo, frame);
  }
}
