import type { AnnotationRef } from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import type { Entry, LayerReplica } from '../layer-replica';
import type { Edited } from './layer-edit';
import { OthersStore, type Received } from './others-store';
import { entryKey, filedUnder, noProgress, type PageCount, type Progress, type StoredNote } from './records';

export interface OthersHost {
  readonly layers: ReadonlyMap<string, LayerReplica>;
  /** What an earlier version stored has been taken over. */
  converted(): Promise<void>;
  changed(): void;
  /** No note that was removed needs these recordings any more. */
  released(clipHashes: string[]): void;
}

type Listener = (layer: string, pages: string[]) => void;

/** Other people's notes. All are on the disk, and those of the pages that someone holds are in their layers' `entries`. */
export class OthersNotes {
  readonly store: OthersStore;
  private readonly failures = new Map<string, Error>();
  private readonly progress = new Map<string, Progress>();
  private readonly holds = new Set<string[]>();
  private readonly listeners = new Set<Listener>();
  private readonly otherTabs: BroadcastChannel;
  /** The held pages, and those of the notes that came with them. */
  private watched = new Set<string>();
  private loading?: Promise<void>;
  private isStale = false;
  private isClosed = false;

  constructor(
    name: string,
    private readonly host: OthersHost,
  ) {
    this.otherTabs = new BroadcastChannel(name);
    this.otherTabs.onmessage = ({ data }: MessageEvent<Edited>) => this.notice(data);
    this.store = new OthersStore(name, (edited) => {
      if (this.isClosed) return;
      this.otherTabs.postMessage(edited);
      if (edited.clips.length > 0) host.released(edited.clips);
      this.notice(edited);
    });
  }

  /** Why the device did not take the last notes of some layer, until it takes some. */
  get failure(): Error | undefined {
    return [...this.failures].find(([layer]) => this.host.layers.has(layer))?.[1];
  }

  get heldPages(): string[] {
    return [...new Set([...this.holds].flat())];
  }

  async open(): Promise<void> {
    for (const progress of await this.store.progress()) this.progress.set(progress.layer, progress);
  }

  progressOf({ key }: Pick<LayerReplica, 'key'>): Progress {
    return this.progress.get(key) ?? noProgress(key);
  }

  /** Calls back with the pages on which a layer's notes changed. With none, only its progress did. */
  readonly subscribe = (listener: Listener): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  /** Keeps these pages' notes in memory, and fetches them before the rest, until the result is called. */
  hold(pages: string[]): () => void {
    const held = [...pages];
    this.holds.add(held);
    this.reload();
    this.host.changed();
    return () => {
      this.holds.delete(held);
      this.reload();
    };
  }

  /** Resolves once the held pages' notes are in memory. */
  async loaded(): Promise<void> {
    await this.loading;
  }

  /** The notes that are filed under these pages, and the rest of each thread that has a note there. */
  async read(pages: string[]): Promise<Entry[]> {
    const found = new Map<string, Entry>();
    const wanted = new Set(pages);
    const isOnPage = ({ annotation }: Entry): boolean =>
      filedUnder(annotation).some((page) => wanted.has(page));
    const take = (notes: StoredNote[]): Entry[] =>
      notes.flatMap((note) => {
        const entry = this.entryOf(note);
        return entry && !found.has(entry.key) && found.set(entry.key, entry) ? entry : [];
      });
    const written = [...this.host.layers.values()].flatMap((layer) => (layer.isPrivate ? [] : layer.written));
    const threaded = written.filter(({ annotation }) => annotation.replyTo ?? annotation.reattached);
    let fresh = [...take(await this.store.onPages(pages)), ...threaded.filter(isOnPage)];
    while (fresh.length > 0) {
      const parents = fresh.flatMap(({ layer, annotation: { replyTo } }) =>
        replyTo && !found.has(entryKey(layer.key, replyTo)) ? { layer: layer.key, ...replyTo } : [],
      );
      // A reply is filed where its thread stood at the time, so only a thread that has moved can have any elsewhere.
      const moved = fresh
        .filter((entry) => entry.annotation.reattached ?? !isOnPage(entry))
        .map(({ key }) => key);
      fresh = parents.length + moved.length > 0 ? take(await this.store.related(parents, moved)) : [];
    }
    return [...found.values()];
  }

  counts(layer: LayerReplica, pages?: string[]): Promise<PageCount[]> {
    return this.store.counts(layer.key, pages);
  }

  pathsInOtherEditions(work: string, archiveId: string): Promise<string[]> {
    return this.store.pathsInOtherEditions(work, archiveId);
  }

  sizeBytes(): Promise<number> {
    return this.store.sizeBytes();
  }

  /** False also while the device cannot tell, as it has yet to receive the whole layer. */
  async isGone(layer: LayerReplica, note: AnnotationRef): Promise<boolean> {
    if (!this.progressOf(layer).isComplete) return false;
    return (await this.store.related([{ ...note, layer: layer.key }], [])).length === 0;
  }

  async receive(
    layer: LayerReplica,
    received: Received,
    startsOver?: (progress: Progress) => boolean,
  ): Promise<Progress> {
    await this.host.converted();
    if (this.isClosed || this.host.layers.get(layer.key) !== layer) return this.progressOf(layer);
    const items = received.items.filter(({ sidecar }) => sidecar !== layer.ownSidecar && sidecar !== COMMONS);
    const before = this.failure;
    try {
      const progress = await this.store.receive(layer.key, { ...received, items }, startsOver);
      this.failures.delete(layer.key);
      return progress;
    } catch (error) {
      this.failures.set(layer.key, error as Error);
      throw error;
    } finally {
      if (this.failure !== before) this.host.changed();
    }
  }

  /** Takes off the disk the notes of every layer that the workspace no longer has. */
  async dropForgotten(): Promise<void> {
    for (const { layer } of await this.store.progress()) {
      if (this.host.layers.has(layer)) continue;
      await this.store.drop(layer);
      this.progress.delete(layer);
    }
  }

  /** For when the user's own notes have changed in a way that may bring in other threads. */
  reload(): void {
    this.isStale = true;
    this.loading ??= Promise.resolve().then(() => this.load());
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.otherTabs.close();
    await this.loading;
    await this.store.close();
  }

  private notice({ progress, pages }: Edited): void {
    this.progress.set(progress.layer, progress);
    if (pages.some((page) => this.watched.has(page)) || (this.loading && pages.length > 0)) this.reload();
    this.listeners.forEach((listener) => listener(progress.layer, pages));
  }

  private async load(): Promise<void> {
    try {
      while (this.isStale && !this.isClosed) {
        this.isStale = false;
        const pages = this.heldPages;
        const entries = pages.length > 0 ? await this.read(pages) : [];
        this.watched = new Set([...pages, ...entries.flatMap(({ annotation }) => filedUnder(annotation))]);
        for (const layer of this.host.layers.values())
          layer.showOthers(entries.filter((each) => each.layer === layer));
      }
    } catch (error) {
      console.warn('Other people’s notes could not be read', error);
    } finally {
      this.loading = undefined;
    }
  }

  /** The same object as the one in memory, if the note has not changed. */
  private entryOf({
    layer: layerKey,
    sidecar,
    id,
    annotation,
    round,
    version,
    arrival,
  }: StoredNote): Entry | undefined {
    const layer = this.host.layers.get(layerKey);
    const held = layer?.entry(sidecar, id);
    const received = { stamp: `${round}.${version}`, arrival };
    if (held?.received?.stamp === received.stamp) return held;
    return layer && { key: entryKey(layerKey, { sidecar, id }), layer, sidecar, annotation, received };
  }
}
