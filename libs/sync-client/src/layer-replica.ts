import { type Annotation, randomId, Sidecar } from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { Outbox } from './outbox';
import type { Clip, LayerRecord, Write } from './store/records';

/** An annotation with its place. The same object until the annotation changes. */
export interface Entry {
  /** Unique on the device. */
  key: string;
  layer: LayerReplica;
  sidecar: string;
  annotation: Annotation;
}

export type SaveState = { state: 'on-server' | 'on-device' } | { state: 'refused'; reason: string };

export interface ReplicaHost {
  /** The name of the user's own sidecar. */
  readonly ownSidecar: string;
  write(...writes: Write[]): void;
  changed(): void;
}

const NOT_A_MEMBER = 'You are no longer in this group.';

/** Marks a transaction whose update is stored already, or is about to be by whoever applies it. */
const STORED = Symbol('stored');
/** As `STORED`, for an update that the server has just sent, and so must not be sent back. */
export const RECEIVED = Symbol('received');

/** A device's copy of one layer: its sidecars, and what of them the server has yet to confirm. */
export class LayerReplica {
  readonly outbox = new Outbox();
  readonly entries = new Map<string, Entry>();
  cursor = '';
  /** Grows when an annotation or the layer's record changes, and not as edits are stored and sent. */
  revision = 0;
  private readonly sidecars = new Map<string, Sidecar>();

  constructor(
    public record: LayerRecord,
    private readonly host: ReplicaHost,
  ) {}

  get key(): string {
    return this.record.key;
  }

  get isPrivate(): boolean {
    return this.record.details?.kind !== 'group';
  }

  get ownSidecar(): string {
    return this.host.ownSidecar;
  }

  get own(): Sidecar {
    return this.sidecar(this.host.ownSidecar);
  }

  /** Why some of the user's work here will not go out by itself, if that is so. */
  get refusal(): string | undefined {
    if (this.outbox.size === 0) return undefined;
    return Object.values(this.record.refusals)[0] ?? (this.record.gone ? NOT_A_MEMBER : undefined);
  }

  /** Whether, as far as this device knows, the server would take a write to that sidecar. */
  canWrite(sidecar: string): boolean {
    const { details, gone } = this.record;
    const isRemoved = details?.removedSidecars.some(
      (name) => name === sidecar || name === this.host.ownSidecar,
    );
    if (gone || details?.role === 'viewer' || isRemoved) return false;
    return sidecar === this.host.ownSidecar || (sidecar === COMMONS && !this.isPrivate);
  }

  sidecar(name: string): Sidecar {
    let sidecar = this.sidecars.get(name);
    if (!sidecar) this.sidecars.set(name, (sidecar = this.createSidecar(name)));
    return sidecar;
  }

  entry(sidecar: string, id: string): Entry | undefined {
    return this.entries.get(this.entryKey(sidecar, id));
  }

  saveState({ sidecar, annotation }: Entry): SaveState {
    const waiting = this.outbox.about(sidecar, annotation.id);
    if (waiting.length === 0) return { state: 'on-server' };
    const reason = waiting.map((record) => this.record.refusals[record.clipHash ?? sidecar]).find(Boolean);
    if (reason) return { state: 'refused', reason };
    return this.record.gone ? { state: 'refused', reason: NOT_A_MEMBER } : { state: 'on-device' };
  }

  /** Stores a clip and queues its upload. */
  attachClip(clip: Clip, sidecar: string, annotationId: string): void {
    const record = {
      id: randomId(),
      layer: this.key,
      sidecar,
      annotationIds: [annotationId],
      clipHash: clip.hash,
    };
    this.commit({ type: 'clip', clip }, { type: 'unsent', record });
  }

  /** Takes other people's updates from the server, with the cursor that follows them. */
  receive(cursor: string, changes: { sidecar: string; update: Uint8Array }[]): void {
    const removed = this.record.details?.removedSidecars ?? [];
    const records = changes
      .filter(({ sidecar }) => !removed.includes(sidecar))
      // A copy, or IndexedDB would store the whole message that the update is a view of.
      .map(({ sidecar, update }) => ({ layer: this.key, sidecar, update: update.slice() }));
    for (const { sidecar, update } of records) this.applyStored(sidecar, [update], RECEIVED);
    this.host.write(...records.map((record): Write => ({ type: 'update', record })));
    this.commit({ type: 'cursor', layer: this.key, cursor });
  }

  confirm(outboxIds: string[]): void {
    if (outboxIds.length > 0) this.commit({ type: 'sent', layer: this.key, ids: outboxIds });
  }

  amend(change: Partial<LayerRecord>): void {
    this.commit({ type: 'layer', record: { ...this.record, ...change } });
  }

  setRefusal(subject: string, reason: string | undefined): void {
    const { [subject]: current, ...others } = this.record.refusals;
    if (current !== reason) this.amend({ refusals: reason ? { ...others, [subject]: reason } : others });
  }

  /** Applies writes here and stores them. */
  commit(...writes: Write[]): void {
    writes.forEach((write) => this.replay(write));
    this.host.write(...writes);
  }

  /** Applies a write that is stored already. */
  replay(write: Write): void {
    if (write.type === 'update') this.applyStored(write.record.sidecar, [write.record.update]);
    if (write.type === 'layer') this.record = write.record;
    if (write.type === 'layer' || write.type === 'drop-sidecar') this.revision++;
    if (write.type === 'cursor') this.cursor = write.cursor;
    if (write.type === 'unsent') this.outbox.add(write.record);
    if (write.type === 'sent') this.outbox.remove(write.ids);
    if (write.type === 'drop-sidecar') this.dropSidecar(write.sidecar);
    this.host.changed();
  }

  applyStored(name: string, updates: Uint8Array[], origin: symbol = STORED): void {
    const { doc } = this.sidecar(name);
    try {
      Y.transact(doc, () => updates.forEach((update) => applyOrSkip(doc, update)), origin, false);
    } catch (error) {
      // A classmate's broken sidecar must fail alone.
      console.warn(`Could not read the sidecar ${name} of ${this.key}`, error);
    }
  }

  private createSidecar(name: string): Sidecar {
    const sidecar = new Sidecar();
    const touched = new WeakMap<Y.Transaction, Set<string>>();
    sidecar.observe((ids, transaction) => {
      touched.set(transaction, ids);
      ids.forEach((id) => this.index(name, id, sidecar.get(id)));
      this.host.changed();
    });
    if (name !== this.host.ownSidecar && name !== COMMONS) return sidecar;

    sidecar.doc.on(
      'update',
      (update: Uint8Array, origin: unknown, _doc: Y.Doc, transaction: Y.Transaction) => {
        if (origin === STORED || origin === RECEIVED) return;
        const address = { layer: this.key, sidecar: name };
        this.host.write({ type: 'update', record: { ...address, update } });
        if (!transaction.local && origin !== ADOPTED) return;
        const annotationIds = [...(touched.get(transaction) ?? [])];
        this.commit({ type: 'unsent', record: { ...address, id: randomId(), annotationIds } });
        const { ownClients = [] } = this.record;
        if (name === COMMONS && !ownClients.includes(sidecar.doc.clientID))
          this.amend({ wroteCommons: true, ownClients: [...ownClients, sidecar.doc.clientID] });
      },
    );
    return sidecar;
  }

  private index(sidecar: string, id: string, annotation: Annotation | undefined): void {
    const key = this.entryKey(sidecar, id);
    this.revision++;
    // Nothing is imported into the commons, so there it could only put a false name on a note.
    if (annotation && sidecar === COMMONS) delete annotation.imported;
    if (annotation) this.entries.set(key, { key, layer: this, sidecar, annotation });
    else this.entries.delete(key);
  }

  private dropSidecar(name: string): void {
    this.sidecars.delete(name);
    for (const entry of this.entries.values()) if (entry.sidecar === name) this.entries.delete(entry.key);
  }

  private entryKey(sidecar: string, id: string): string {
    return `${this.key}/${sidecar}/${id}`;
  }
}

/** The origin of updates made on this device before signing in: applied like remote ones, but still unsent. */
export const ADOPTED = Symbol('adopted');

function applyOrSkip(doc: Y.Doc, update: Uint8Array): void {
  try {
    Y.applyUpdate(doc, update);
  } catch (error) {
    console.warn('Passed over an update that could not be applied', error);
  }
}
