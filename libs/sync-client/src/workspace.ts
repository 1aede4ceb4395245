import type { Annotation } from '@postil/annotations';
import type { Layer, LeftLayer } from '@postil/api-schema';
import { COMMONS } from '@postil/sync-protocol';
import { type Entry, LayerReplica, type ReplicaHost } from './layer-replica';
import { convertSidecars } from './others/convert-sidecars';
import { OthersNotes } from './others/others-notes';
import { bringBack } from './rescue';
import { Signal } from './signal';
import { DeviceStore } from './store/device-store';
import { GUEST, type LayerRecord, type SidecarAddress, type StoredState, type Write } from './store/records';
import { Scrubber } from './store/scrubber';
import { WriteQueue } from './store/write-queue';

/** A sidecar with more rows than this is folded at start. Each keystroke makes a row. */
const ROWS_BEFORE_COMPACTION = 100;

const privateKey = (work: string): string => `private:${work}`;
const keyOf = (layer: Layer): string => (layer.kind === 'private' ? privateKey(layer.work) : layer.id);

const clipsOf = (annotations: Annotation[]): string[] =>
  annotations.flatMap(({ audio }) => audio?.hash ?? []);

/** All of one person's layers on this device. It needs no server; a `SyncEngine` connects it to one. */
export class Workspace {
  readonly changes = new Signal();
  readonly layers = new Map<string, LayerReplica>();
  readonly others: OthersNotes;
  /** Other people's notes that an earlier version stored are in their new form. Never rejects. */
  converted: Promise<void> = Promise.resolve();
  private readonly queue: WriteQueue;
  private readonly scrubber: Scrubber;
  private readonly otherTabs: BroadcastChannel;
  private readonly host: ReplicaHost;
  private forgetting: Promise<void> = Promise.resolve();

  private constructor(
    readonly ownSidecar: string,
    readonly store: DeviceStore,
  ) {
    this.otherTabs = new BroadcastChannel(store.name);
    this.queue = new WriteQueue(store, (writes) => this.tellOtherTabs(writes), this.changes.emit);
    this.scrubber = new Scrubber(store, this.queue, (hashes) => this.unusedClips(hashes));
    this.others = new OthersNotes(`${store.name}:others`, {
      layers: this.layers,
      converted: () => this.converted,
      changed: this.changes.emit,
      released: (hashes) => this.scrubber.request(undefined, hashes),
    });
    this.host = {
      ownSidecar,
      write: (...writes) => this.queue.push(...writes),
      changed: this.changes.emit,
      threadMoved: () => this.others.reload(),
      crossed: (entry, how) => bringBack(this, entry, how),
      purged: (address, departed) => this.scrubber.request(address, clipsOf(departed)),
    };
  }

  /** `namespace` keeps apart the servers that share an origin. */
  static async open(userId: string = GUEST, namespace = 'postil'): Promise<Workspace> {
    const workspace = new Workspace(userId, new DeviceStore(`${namespace}:notes:${userId}`));
    // What another tab writes during the load may have missed it, so it is replayed afterwards.
    const meanwhile: Write[][] = [];
    workspace.otherTabs.onmessage = (event: MessageEvent<Write[]>) => meanwhile.push(event.data);
    try {
      // The user's own notes must open even if the copy of the others' does not.
      const [state] = await Promise.all([
        workspace.store.load(userId),
        workspace.others.open().catch(console.warn),
      ]);
      workspace.restore(state);
    } catch (error) {
      workspace.otherTabs.close();
      await workspace.others.close().catch(() => undefined);
      throw error;
    }
    workspace.replay(meanwhile.flat());
    workspace.otherTabs.onmessage = (event: MessageEvent<Write[]>) => workspace.replay(event.data);
    return workspace;
  }

  /** Why the device is not taking writes, if it is not. */
  get storageFailure(): Error | undefined {
    return this.queue.failure;
  }

  /** Some edit is not on the device's disk yet. */
  get isStoring(): boolean {
    return this.queue.holdsEdits;
  }

  get unsentCount(): number {
    return [...this.layers.values()].reduce((sum, layer) => sum + layer.outbox.annotationCount, 0);
  }

  /** How many of the user's notes the server has erased. They will not go out by themselves. */
  get strandedCount(): number {
    return [...this.layers.values()].reduce((sum, layer) => sum + layer.stranded.length, 0);
  }

  /** Taking this user's notes off the device would lose some. */
  get holdsOnlyCopy(): boolean {
    return this.unsentCount + this.strandedCount > 0;
  }

  /** Differs whenever a layer or an annotation does. `changes` tells of saving and sending too. */
  get revision(): string {
    return [...this.layers.values()].map(({ key, revision }) => `${key}@${revision}`).join();
  }

  /** Those in memory: the user's own, the group notes, and other people's on the pages that are held. */
  entries(): Entry[] {
    return [...this.layers.values()].flatMap((layer) => [...layer.entries.values()]);
  }

  privateLayer(work: string): LayerReplica {
    return this.layers.get(privateKey(work)) ?? this.create({ key: privateKey(work), work, refusals: {} });
  }

  /** Takes the server's word on one layer. */
  learn(details: Layer): LayerReplica {
    const key = keyOf(details);
    const layer = this.layers.get(key) ?? this.create({ key, work: details.work, details, refusals: {} });
    const before = layer.record.details;
    if (!layer.record.gone && JSON.stringify(before) === JSON.stringify(details)) return layer;
    const stranded = layer.strandedSidecars;
    layer.amend({ details, gone: false, left: false });
    for (const sidecar of stranded) if (!layer.strandedSidecars.includes(sidecar)) layer.resend(sidecar);
    // The author keeps a removed sidecar, to export it or to send it again once it is reopened.
    for (const sidecar of details.removedSidecars) {
      const isNews = !before?.removedSidecars.includes(sidecar);
      if (isNews && sidecar === COMMONS && layer.outbox.edits(sidecar).length === 0) {
        layer.commit({ type: 'drop-sidecar', layer: key, sidecar });
      }
    }
    const reopened = before?.removedSidecars.some((sidecar) => !details.removedSidecars.includes(sidecar));
    if (reopened || before?.id !== details.id) layer.commit({ type: 'cursor', layer: key, cursor: '' });
    return layer;
  }

  /** The server does not know this layer, or not for this user. Its notes stay: this may be their only copy. */
  orphan(layer: LayerReplica, left?: LeftLayer): void {
    const { details } = layer.record;
    if (!details) return;
    if (layer.isPrivate) {
      layer.amend({ details: undefined });
      return layer.resend(this.ownSidecar);
    }
    const isNewlyErased = left?.erased && !details.removedSidecars.includes(this.ownSidecar);
    if (isNewlyErased)
      layer.amend({
        details: { ...details, removedSidecars: [...details.removedSidecars, this.ownSidecar] },
      });
    if (!layer.record.gone || !layer.record.left !== !left) layer.amend({ gone: true, left: !!left });
  }

  /** Takes a layer off this device, unsent work included. */
  forget(layer: LayerReplica): void {
    this.layers.delete(layer.key);
    this.queue.push({ type: 'drop-layer', layer: layer.key });
    this.dropForgottenSoon();
    this.changes.emit();
  }

  /** Deletes annotations for good, from the device's disk too. */
  async purge(entries: Entry[]): Promise<void> {
    for (const layer of new Set(entries.map((entry) => entry.layer))) {
      const inLayer = entries.filter((entry) => entry.layer === layer);
      for (const name of new Set(inLayer.map((entry) => entry.sidecar))) {
        const ids = inLayer.filter((entry) => entry.sidecar === name).map((entry) => entry.annotation.id);
        layer.purge(name, ids);
      }
    }
    await this.scrubber.finished();
  }

  /** Takes everything of this user off the device. */
  async erase(): Promise<void> {
    [...this.layers.values()].forEach((layer) => this.forget(layer));
    await this.converted;
    await this.forgetting;
    await this.dropForgotten();
    await this.scrubber.finished();
    await this.stored();
    await this.store.clearValues();
  }

  /** Resolves once every edit so far is on the device's disk. */
  stored(): Promise<void> {
    return this.queue.settled();
  }

  async close(): Promise<void> {
    await Promise.all([this.converted, this.forgetting]);
    await this.scrubber.finished().catch(console.warn);
    await this.stored().finally(() => {
      this.queue.stop();
      this.otherTabs.close();
    });
    await Promise.all([this.store.close(), this.others.close()]);
  }

  private create(record: LayerRecord): LayerReplica {
    const layer = this.add(record);
    layer.commit({ type: 'layer', record });
    return layer;
  }

  private add(record: LayerRecord): LayerReplica {
    const layer = new LayerReplica(record, this.host);
    this.layers.set(record.key, layer);
    return layer;
  }

  private restore({ layers, cursors, updates, outbox, toConvert }: StoredState): void {
    layers.forEach((record) => this.add(record));
    this.replay(cursors.map((cursor) => ({ type: 'cursor', ...cursor })));
    this.replay(outbox.map((record) => ({ type: 'unsent', record })));
    const sidecars = new Map<string, SidecarAddress & { rows: Uint8Array[] }>();
    for (const { layer, sidecar, update } of updates) {
      const key = `${layer}/${sidecar}`;
      if (!sidecars.get(key)?.rows.push(update)) sidecars.set(key, { layer, sidecar, rows: [update] });
    }
    for (const { rows, ...address } of sidecars.values()) {
      this.layers.get(address.layer)?.applyStored(address.sidecar, rows);
      // A compaction that fails changes nothing, and the next start tries again.
      if (rows.length > ROWS_BEFORE_COMPACTION) this.scrubber.request(address, []);
    }
    this.converted = convertSidecars(toConvert, this.layers, this.store, this.others.store).catch(
      console.warn,
    );
    this.dropForgottenSoon();
  }

  private dropForgottenSoon(): void {
    this.forgetting = this.forgetting.then(() => this.dropForgotten()).catch(console.warn);
  }

  /** Takes off the disk what only layers that have gone needed. */
  private async dropForgotten(): Promise<void> {
    await this.others.dropForgotten();
    // An unsent recording is the only copy, even if its note could not be read.
    const unsent = [...this.layers.values()].flatMap(({ outbox }) =>
      outbox.clips().map(({ clipHash }) => clipHash),
    );
    const stored = await this.store.clipHashes();
    this.scrubber.request(
      undefined,
      stored.filter((hash) => !unsent.includes(hash)),
    );
  }

  private async unusedClips(hashes: string[]): Promise<string[]> {
    await this.converted;
    const inOthers = await Promise.all(
      hashes.map((hash) => this.others.store.usesClip(hash).catch(() => true)),
    );
    const layers = [...this.layers.values()];
    const inUse = new Set(
      clipsOf(layers.flatMap(({ written }) => written.map(({ annotation }) => annotation))),
    );
    return hashes.filter((hash, at) => !inOthers[at] && !inUse.has(hash));
  }

  private tellOtherTabs(writes: Write[]): void {
    this.otherTabs.postMessage(writes.filter((write) => write.type !== 'clip'));
  }

  private replay(writes: Write[]): void {
    for (const write of writes) {
      if (write.type === 'clip' || write.type === 'drop-clip') continue;
      if (write.type === 'drop-layer') {
        this.layers.delete(write.layer);
        this.dropForgottenSoon();
      } else if (write.type === 'layer')
        (this.layers.get(write.record.key) ?? this.add(write.record)).replay(write);
      else this.layers.get('record' in write ? write.record.layer : write.layer)?.replay(write);
    }
    this.changes.emit();
  }
}
