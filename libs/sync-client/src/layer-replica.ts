import {
  type Annotation,
  ANNOTATIONS,
  applyUpdates,
  type Card,
  CARDS,
  observeKeys,
  randomId,
  readCard,
  Sidecar,
} from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { type Edit, hidesWords, intentOf, outlineOf, withUpdate, wordsAddedTo } from './crossed-edits';
import { entryKey } from './others/records';
import { Outbox } from './outbox';
import {
  type Clip,
  GUEST,
  type LayerRecord,
  type OutboxRecord,
  type SidecarAddress,
  type Write,
} from './store/records';

/** An annotation with its place. The same object until the annotation changes. */
export interface Entry {
  /** Unique on the device. */
  key: string;
  layer: LayerReplica;
  sidecar: string;
  annotation: Annotation;
  /** Only on someone else's note. `arrival` grows with each note of the layer that is new to this device. */
  received?: { stamp: string; arrival: number };
}

/** A `stranded` note is only on the device, and will not go out: the server has erased its sidecar or its group. */
export type SaveState =
  { state: 'on-server' | 'on-device' | 'stranded' } | { state: 'refused'; reason: string };

export interface ReplicaHost {
  /** The name of the user's own sidecar. */
  readonly ownSidecar: string;
  write(...writes: Write[]): void;
  changed(): void;
  /** A note stands on another page than its replies may. */
  threadMoved(): void;
  /** Words were added to this note and it was deleted, each without knowing of the other. */
  crossed(entry: Entry, how: 'binned' | 'purged'): void;
  /** Annotations are gone for good, but the rows of their sidecar may still hold their words. */
  purged(address: SidecarAddress, departed: Annotation[]): void;
}

const NOT_A_MEMBER = 'You are no longer in this group.';

/** For this long after a keystroke in an open editor, more words are taken to be on their way. */
const TYPING_MS = 15_000;

/** Marks a transaction whose update is stored already, or is about to be by whoever applies it. */
const STORED = Symbol('stored');
/** As `STORED`, for an update that the server has just sent, and so must not be sent back. */
export const RECEIVED = Symbol('received');

/** A device's copy of one layer: the user's sidecar and the commons, and what of them the server has yet to confirm. */
export class LayerReplica {
  readonly outbox = new Outbox();
  /** Those of the two documents, and other people's on the pages that are held: see `OthersNotes`. */
  readonly entries = new Map<string, Entry>();
  /** The user's revision cards, by id. Only a private layer has any. */
  readonly cards = new Map<string, Card>();
  cursor = '';
  /** Grows when an annotation or the layer's record changes, and not as edits are stored and sent. */
  revision = 0;
  private readonly sidecars = new Map<string, Sidecar>();
  private writtenEntries?: readonly Entry[];
  private readonly typedAt = new Map<string, number>();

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

  /** The notes of the user's sidecar and the commons, which are always in memory. The same list until one changes. */
  get written(): readonly Entry[] {
    return (this.writtenEntries ??= [...this.entries.values()].filter(({ received }) => !received));
  }

  /** Why some of the user's work here will not go out by itself, if that is so. */
  get refusal(): string | undefined {
    if (this.outbox.annotationCount === 0) return undefined;
    return Object.values(this.record.refusals)[0] ?? (this.record.gone ? NOT_A_MEMBER : undefined);
  }

  /** The sidecars with the user's words that the server has erased. */
  get strandedSidecars(): string[] {
    return this.writtenSidecars.filter((sidecar) => !this.isOnServer(sidecar));
  }

  /** The user's notes that the server has erased, outside the bin. */
  get stranded(): Entry[] {
    const sidecars = this.strandedSidecars;
    if (sidecars.length === 0) return [];
    return [...this.entries.values()].filter(
      ({ sidecar, annotation }) => sidecars.includes(sidecar) && !annotation.deleted,
    );
  }

  private get writtenSidecars(): string[] {
    return this.record.wroteCommons ? [this.host.ownSidecar, COMMONS] : [this.host.ownSidecar];
  }

  private isOnServer(sidecar: string): boolean {
    const { details, gone, left } = this.record;
    return !(gone && !left) && !details?.removedSidecars.includes(sidecar);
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
    if (!this.isOnServer(sidecar)) return { state: 'stranded' };
    const waiting = this.outbox.about(sidecar, annotation.id);
    if (waiting.length === 0) return { state: 'on-server' };
    const reason = waiting.map((record) => this.record.refusals[record.clipHash ?? sidecar]).find(Boolean);
    if (reason) return { state: 'refused', reason };
    return this.record.gone ? { state: 'refused', reason: NOT_A_MEMBER } : { state: 'on-device' };
  }

  /** Tells of each keystroke in an editor, and of its closing, so that a deletion elsewhere does not cut a sentence short. */
  setTyping(key: string, isTyping: boolean): void {
    if (isTyping) this.typedAt.set(key, performance.now());
    else this.typedAt.delete(key);
  }

  /** Deletes annotations for good. */
  purge(name: string, ids: string[]): void {
    const sidecar = this.sidecar(name);
    // The server keeps the history of a group note, and nobody else writes in a guest's.
    if (name !== COMMONS && name !== GUEST)
      this.queue(name, { annotationIds: [], purged: { ids, outline: outlineOf(sidecar, ids) } });
    sidecar.doc.transact(() => ids.forEach((id) => sidecar.purge(id)));
  }

  /** Looks at an update from the server before it is applied, as Yjs then drops whatever is meant for a purged note. */
  preview(name: string, update: Uint8Array): void {
    for (const record of this.outbox.edits(name)) {
      const { purged } = record;
      if (!purged) continue;
      const outline = withUpdate(purged.outline, update);
      this.commit({ type: 'unsent', record: { ...record, purged: { ...purged, outline } } });
    }
  }

  /**
   * For a commons that holds other operations than the server's under the same numbers, which no merge can mend. The
   * notes that this device wrote in are kept apart, and the next handshake fetches the server's copy.
   */
  refetchCommons(writtenIds: string[]): void {
    for (const entry of writtenIds.flatMap((id) => this.entry(COMMONS, id) ?? []))
      if (!entry.annotation.deleted) this.host.crossed(entry, 'purged');
    this.discard(COMMONS, this.outbox.edits(COMMONS));
  }

  /** Takes a sidecar off the device, with the work that was waiting to be sent there. */
  discard(sidecar: string, waiting: OutboxRecord[]): void {
    this.commit(
      { type: 'sent', layer: this.key, ids: waiting.map(({ id }) => id) },
      { type: 'drop-sidecar', layer: this.key, sidecar },
    );
  }

  /** Counts all of a sidecar as unsent, for a server that has lost it. The next handshake hands it over. */
  resend(name: string): void {
    const entries = [...this.entries.values()].filter(({ sidecar }) => sidecar === name);
    const annotationIds = entries.map(({ annotation }) => annotation.id);
    if (name === this.ownSidecar) for (const id of this.cards.keys()) annotationIds.push(id);
    if (annotationIds.length > 0) this.queue(name, { annotationIds, written: [] });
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

  /** Replaces the other people's notes that are in memory. */
  showOthers(entries: Entry[]): void {
    const before = [...this.entries.values()].filter(({ received }) => received);
    if (before.length === entries.length && entries.every((entry) => this.entries.get(entry.key) === entry))
      return;
    before.forEach(({ key }) => this.entries.delete(key));
    entries.forEach((entry) => this.entries.set(entry.key, entry));
    this.revision++;
    this.host.changed();
  }

  /** Takes updates to the commons from the server, with the cursor that follows them. */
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
    for (const { sidecar, purged } of outboxIds.flatMap((id) => this.outbox.get(id) ?? [])) {
      for (const annotation of purged ? wordsAddedTo(purged.outline, purged.ids) : [])
        this.host.crossed(
          { key: this.entryKey(sidecar, annotation.id), layer: this, sidecar, annotation },
          'purged',
        );
    }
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
    // A tab of an earlier version also stores other people's documents.
    if (write.type === 'update' && this.isDocument(write.record.sidecar))
      this.applyStored(write.record.sidecar, [write.record.update]);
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
      Y.transact(doc, () => applyUpdates(doc, updates), origin, false);
    } catch (error) {
      // A broken commons must fail alone.
      console.warn(`Could not read the sidecar ${name} of ${this.key}`, error);
    }
  }

  isDocument(sidecar: string): boolean {
    return sidecar === this.host.ownSidecar || sidecar === COMMONS;
  }

  private createSidecar(name: string): Sidecar {
    const sidecar = new Sidecar();
    const touched = new WeakMap<Y.Transaction, Edit[]>();
    sidecar.observe((ids, transaction) => {
      if (this.sidecars.get(name) !== sidecar) return;
      const edits = [...ids].map((id) => ({
        id,
        before: this.entry(name, id)?.annotation,
        after: sidecar.get(id),
      }));
      touched.set(transaction, edits);
      edits.forEach(({ id, after }) => this.index(name, id, after));
      const departed = edits.filter(({ after }) => !after);
      if (departed.length > 0 && discardsContent(transaction))
        this.host.purged(
          { layer: this.key, sidecar: name },
          departed.flatMap(({ before }) => before ?? []),
        );
      if (isFromServer(transaction))
        sidecar.doc.once('afterAllTransactions', () => this.findCrossed(name, edits, transaction));
      this.host.changed();
    });
    const touchedCards = new WeakMap<Y.Transaction, Set<string>>();
    if (name === this.ownSidecar)
      observeKeys(sidecar.doc.getMap(CARDS), (ids, transaction) => {
        if (this.sidecars.get(name) !== sidecar) return;
        touchedCards.set(transaction, ids);
        this.indexCards(sidecar.doc, ids, transaction);
      });
    sidecar.doc.on(
      'update',
      (update: Uint8Array, origin: unknown, _doc: Y.Doc, transaction: Y.Transaction) => {
        if (origin === STORED || origin === RECEIVED || this.sidecars.get(name) !== sidecar) return;
        const address = { layer: this.key, sidecar: name };
        this.host.write({ type: 'update', record: { ...address, update } });
        if (!transaction.local && origin !== ADOPTED) return;
        const edits = touched.get(transaction) ?? [];
        const annotationIds = [...edits.map(({ id }) => id), ...(touchedCards.get(transaction) ?? [])];
        this.queue(name, { annotationIds, ...intentOf(edits) });
        if (name === COMMONS) this.wroteInCommons(sidecar.doc.clientID, annotationIds);
      },
    );
    return sidecar;
  }

  private wroteInCommons(client: number, ids: string[]): void {
    const { ownClients = [], ownNotes = [] } = this.record;
    const [clients, notes] = [new Set([...ownClients, client]), new Set([...ownNotes, ...ids])];
    if (clients.size > ownClients.length || notes.size > ownNotes.length)
      this.amend({ wroteCommons: true, ownClients: [...clients], ownNotes: [...notes] });
  }

  private queue(sidecar: string, work: Omit<OutboxRecord, 'id' | keyof SidecarAddress>): void {
    this.commit({ type: 'unsent', record: { ...work, id: randomId(), layer: this.key, sidecar } });
  }

  private findCrossed(sidecar: string, edits: Edit[], { changed, doc }: Y.Transaction): void {
    const replaced = changed.get(doc.share.get(ANNOTATIONS)!);
    for (const made of edits) {
      // A note that was purged and then put back under its id has lost this device's words all the same.
      const edit = replaced?.has(made.id) ? { ...made, after: undefined } : made;
      const key = this.entryKey(sidecar, edit.id);
      const isBeingTypedIn = performance.now() - (this.typedAt.get(key) ?? -Infinity) < TYPING_MS;
      const annotation = edit.after ?? edit.before;
      if (annotation && hidesWords(edit, this.outbox.about(sidecar, edit.id), isBeingTypedIn))
        this.host.crossed({ key, layer: this, sidecar, annotation }, edit.after ? 'binned' : 'purged');
    }
  }

  private index(sidecar: string, id: string, annotation: Annotation | undefined): void {
    const key = this.entryKey(sidecar, id);
    this.revision++;
    this.writtenEntries = undefined;
    // Nothing is imported into the commons, so there it could only put a false name on a note.
    if (annotation && sidecar === COMMONS) delete annotation.imported;
    if (annotation?.reattached) this.host.threadMoved();
    if (annotation) this.entries.set(key, { key, layer: this, sidecar, annotation });
    else this.entries.delete(key);
  }

  private indexCards(doc: Y.Doc, ids: Set<string>, transaction: Y.Transaction): void {
    for (const id of ids) {
      const card = readCard(doc, id);
      if (card) this.cards.set(id, card);
      else this.cards.delete(id);
    }
    if (discardsContent(transaction)) this.host.purged({ layer: this.key, sidecar: this.ownSidecar }, []);
    this.revision++;
    this.host.changed();
  }

  private dropSidecar(name: string): void {
    if (name === this.ownSidecar) this.cards.clear();
    this.sidecars.delete(name);
    this.writtenEntries = undefined;
    const departed = [...this.entries.values()].filter(({ sidecar }) => sidecar === name);
    departed.forEach(({ key }) => this.entries.delete(key));
    this.host.purged(
      { layer: this.key, sidecar: name },
      departed.map(({ annotation }) => annotation),
    );
  }

  private entryKey(sidecar: string, id: string): string {
    return entryKey(this.key, { sidecar, id });
  }
}

/** The origin of updates made on this device before signing in: applied like remote ones, but still unsent. */
export const ADOPTED = Symbol('adopted');

/** Another tab's edit is no news from the server: that tab saw all that this one has. */
const isFromServer = ({ local, origin }: Y.Transaction): boolean =>
  !local && origin !== STORED && origin !== ADOPTED;

/** False for a purge that was read from a compacted row, where only its tombstone is left. */
function discardsContent(transaction: Y.Transaction): boolean {
  let found = false;
  Y.iterateDeletedStructs(transaction, transaction.deleteSet, (struct) => {
    found ||= struct instanceof Y.Item && struct.content instanceof Y.ContentType;
  });
  return found;
}
