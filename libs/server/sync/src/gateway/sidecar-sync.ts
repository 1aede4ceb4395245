import { DomainError } from '@postil/server/platform';
import { MalformedMessageError } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { malformedUpdate } from '../log/write-errors';
import { covers } from '../updates/clock-ranges';
import { holdsAll, stateVectorOf, type Coverage } from '../updates/coverage';
import { totalBytes } from '../updates/update-workers';
import { frameOf } from './frames';
import type { Inbox } from './inbox';
import type { Link } from './link';
import type { Seat, SyncServices } from './seat';

/** The Yjs sync protocol for a socket's own sidecar, spoken from the log with no document in memory. */
export class SidecarSync {
  /** Never rejects: a failed write closes the socket first. Writes commit in order, so the last stands for all. */
  committed: Promise<void> = Promise.resolve();
  /** What the log held at our step 1, kept only until the client's step 2. */
  private announced?: Coverage;

  constructor(
    private readonly seat: Seat,
    private readonly link: Link,
    private readonly inbox: Inbox,
    private readonly services: SyncServices,
    private readonly fail: (error: unknown) => void,
  ) {}

  answerStep1(stateVector: Uint8Array): Promise<void> {
    const clocks = decodeClocks(stateVector);
    return this.withLog((log) => this.sendAnswer(log, clocks));
  }

  private async sendAnswer(log: Uint8Array[], clocks: Map<number, number>): Promise<void> {
    if (!this.link.isOpen) return;
    const { coverage, missing } = await this.services.workers.answerHandshake(this.seat.user.id, log, clocks);
    this.announced = coverage;
    // Ours goes first, so that a provider has handed over its edits by the time it says that it is synced.
    this.link.send({ type: 'syncStep1', stateVector: stateVectorOf(coverage) });
    for (const [index, update] of missing.entries()) {
      await this.link.sendAndWait(
        frameOf({ type: index === missing.length - 1 ? 'syncStep2' : 'update', update }),
      );
    }
  }

  /** Returns no promise for an author's ordinary edit, so that a burst of them joins one commit. */
  receive(update: Uint8Array, isHandshake: boolean): Promise<void> | void {
    const { room, user, sidecar } = this.seat;
    const offered = this.services.workers.inspect(user.id, update);
    if (offered instanceof Promise || isHandshake || !room.access.surelyAllowsWrite(user.id, sidecar)) {
      return this.receiveWithChecks(update, offered, isHandshake);
    }
    if (!offered) throw malformedUpdate();
    if (!isEmpty(offered)) this.append(update, offered);
  }

  private async receiveWithChecks(
    update: Uint8Array,
    inspection: Coverage | undefined | Promise<Coverage | undefined>,
    isHandshake: boolean,
  ): Promise<void> {
    const { room, user, sidecar } = this.seat;
    const announced = this.announced;
    if (isHandshake) this.announced = undefined;
    const offered = await inspection;
    if (!offered) throw malformedUpdate();
    if (isEmpty(offered) || (announced && holdsAll(announced, offered))) return;

    const refusal = await room.access.writeRefusal(user.id, sidecar);
    const surelyAdds = announced && !covers(announced.inserted, offered.inserted);
    if (!refusal && (!isHandshake || surelyAdds)) return this.append(update, offered);
    // Read afresh: the client may be repeating what reached it, or the log, since our step 1.
    if (await this.withLog((log) => this.addsNothing(log, offered))) return;
    if (refusal) throw new DomainError('forbidden', refusal);
    this.append(update, offered);
  }

  private async addsNothing(log: Uint8Array[], offered: Coverage): Promise<boolean> {
    const { workers } = this.services;
    const coverage = await workers.logCoverage(this.seat.user.id, log);
    if (!covers(coverage.inserted, offered.inserted)) return false;
    if (covers(coverage.deleted, offered.deleted)) return true;
    const replica = await workers.replicaCoverage(this.seat.user.id, log).catch(() => coverage);
    return holdsAll(replica, offered);
  }

  private async withLog<Result>(use: (log: Uint8Array[]) => Promise<Result>): Promise<Result> {
    const { room, user, sidecar } = this.seat;
    const { largeReads, reader } = this.services;
    await this.committed;
    return largeReads.run(user.id, () => reader.sidecar(room.layerId, sidecar), totalBytes, use);
  }

  private append(update: Uint8Array, offered: Coverage): void {
    const { room, user, sidecar, origin } = this.seat;
    const { epoch, layerId } = room;
    const bytes = update.length;
    this.inbox.hold(bytes);
    this.committed = this.services.writer
      .append({ epoch, layerId, sidecar, userId: user.id, origin, update, deletes: offered.deleted.size > 0 })
      .then(() => this.inbox.letGo(bytes), this.fail);
  }
}

const isEmpty = ({ inserted, deleted }: Coverage): boolean => inserted.size === 0 && deleted.size === 0;

function decodeClocks(stateVector: Uint8Array): Map<number, number> {
  try {
    return Y.decodeStateVector(stateVector);
  } catch {
    throw new MalformedMessageError('This is not a Yjs state vector.');
  }
}
