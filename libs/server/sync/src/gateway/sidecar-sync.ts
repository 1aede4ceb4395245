import { DomainError, READ_ONLY } from '@postil/server/platform';
import { MalformedMessageError } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { malformedUpdate } from '../log/write-errors';
import { covers } from '../updates/clock-ranges';
import { holdsAll, stateVectorOf, type Coverage } from '../updates/coverage';
import { totalBytes } from '../updates/update-workers';
import { frameOf } from './frames';
import type { SocketReader } from './socket-reader';
import type { SocketWriter } from './socket-writer';
import type { Participant } from './participant';
import type { RoomAccess } from './room-access';
import type { SyncServices } from './sync-services';

/** The Yjs sync protocol for a socket's own sidecar, spoken from the log with no document in memory. */
export class SidecarSync {
  /** Never rejects: a failed write closes the socket first. Writes commit in order, so the last stands for all. */
  committed: Promise<void> = Promise.resolve();
  /** What the log held at our step 1, kept only until the client's step 2. */
  private announced?: Coverage;

  constructor(
    private readonly participant: Participant,
    private readonly access: RoomAccess,
    private readonly outgoing: SocketWriter,
    private readonly incoming: SocketReader,
    private readonly services: SyncServices,
    private readonly fail: (error: unknown) => void,
  ) {}

  answerStep1(stateVector: Uint8Array): Promise<void> {
    const clocks = decodeClocks(stateVector);
    return this.withLog((log) => this.sendAnswer(log, clocks));
  }

  private async sendAnswer(log: Uint8Array[], clocks: Map<number, number>): Promise<void> {
    if (!this.outgoing.isOpen) return;
    const { coverage, missing } = await this.services.workers.answerHandshake(
      this.participant.user.id,
      log,
      clocks,
    );
    this.announced = coverage;
    // Ours goes first, so that a provider has handed over its edits by the time it says that it is synced.
    this.outgoing.send({ type: 'syncStep1', stateVector: stateVectorOf(coverage) });
    for (const [index, update] of missing.entries()) {
      await this.outgoing.sendAndWait(
        frameOf({ type: index === missing.length - 1 ? 'syncStep2' : 'update', update }),
      );
    }
  }

  /** Returns no promise for an author's ordinary edit, so that a burst of them joins one commit. */
  receive(update: Uint8Array, isHandshake: boolean): Promise<void> | void {
    const { user, sidecar, isReadOnly } = this.participant;
    const offered = this.services.workers.inspect(user.id, update);
    if (
      offered instanceof Promise ||
      isHandshake ||
      isReadOnly ||
      !this.access.surelyAllowsWrite(user.id, sidecar)
    ) {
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
    const { user, sidecar, isReadOnly } = this.participant;
    const announced = this.announced;
    if (isHandshake) this.announced = undefined;
    const offered = await inspection;
    if (!offered) throw malformedUpdate();
    if (isEmpty(offered) || (announced && holdsAll(announced, offered))) return;

    const refusal = isReadOnly ? READ_ONLY : await this.access.writeRefusal(user.id, sidecar);
    const surelyAdds = announced && !covers(announced.inserted, offered.inserted);
    if (!refusal && (!isHandshake || surelyAdds))
      return this.append(isHandshake ? await this.withoutRemoved(update) : update, offered);
    // Read afresh: the client may be repeating what reached it, or the log, since our step 1.
    if (await this.withLog((log) => this.addsNothing(log, offered))) return;
    if (refusal) throw new DomainError('forbidden', refusal);
    this.append(await this.withoutRemoved(update), offered);
  }

  /** A device that was offline may have gone on writing in a note that a moderator has since removed. */
  private async withoutRemoved(update: Uint8Array): Promise<Uint8Array> {
    const { layerId, user, sidecar } = this.participant;
    const { removed, workers } = this.services;
    const ids = await removed.idsIn(layerId, sidecar);
    return ids.length === 0 ? update : this.withLog((log) => workers.withoutNotes(user.id, log, update, ids));
  }

  private async addsNothing(log: Uint8Array[], offered: Coverage): Promise<boolean> {
    const { workers } = this.services;
    const coverage = await workers.logCoverage(this.participant.user.id, log);
    if (!covers(coverage.inserted, offered.inserted)) return false;
    if (covers(coverage.deleted, offered.deleted)) return true;
    const replica = await workers.replicaCoverage(this.participant.user.id, log).catch(() => coverage);
    return holdsAll(replica, offered);
  }

  private async withLog<Result>(use: (log: Uint8Array[]) => Promise<Result>): Promise<Result> {
    const { layerId, user, sidecar } = this.participant;
    const { largeReads, reader } = this.services;
    await this.committed;
    return largeReads.run(user.id, () => reader.sidecarInBatch(layerId, sidecar), totalBytes, use);
  }

  private append(update: Uint8Array, offered: Coverage): void {
    const { epoch, layerId, user, sidecar, origin } = this.participant;
    const bytes = update.length;
    this.incoming.hold(bytes);
    this.committed = this.services.writer
      .append({ epoch, layerId, sidecar, userId: user.id, origin, update, deletes: offered.deleted.size > 0 })
      .then(() => this.incoming.release(bytes), this.fail);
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
