import { pageOf, type VersionedRecord } from '@postil/annotations';
import type { IDBPTransaction } from 'idb';
import {
  editionKey,
  entryKey,
  filedUnder,
  type OthersSchema,
  placesOf,
  type Progress,
  type StoredNote,
  type StoredPageCount,
} from './records';

export const STORES = ['notes', 'counts', 'progress'] as const;

/** What a change did. Other tabs are told, so it is plain data. */
export interface Edited {
  progress: Progress;
  pages: string[];
  /** The recordings of notes that went. */
  clips: string[];
}

function add(counts: Record<string, number>, name: string, step: number): void {
  if ((counts[name] = (counts[name] ?? 0) + step) === 0) delete counts[name];
}

/** One transaction on a layer's notes, which keeps their counts true. */
export class LayerEdit {
  private readonly pages = new Set<string>();
  private readonly clips: string[] = [];

  constructor(
    readonly transaction: IDBPTransaction<OthersSchema, typeof STORES, 'readwrite'>,
    readonly progress: Progress,
  ) {}

  /** Passes over a record that is no newer than the stored one. `wasSeen` tells those that are no news to the user. */
  async put(records: VersionedRecord[], wasSeen?: (key: string) => boolean): Promise<void> {
    const { progress } = this;
    const { layer, round } = progress;
    const notes = this.transaction.objectStore('notes');
    const stored = await Promise.all(records.map(({ sidecar, id }) => notes.get([layer, sidecar, id])));
    const [removed, added]: [StoredNote[], StoredNote[]] = [[], []];
    records.forEach(({ sidecar, id, version, annotation }, at) => {
      const before = stored[at];
      if (before?.round === round && before.version >= version) return;
      if (before) removed.push(before);
      if (!annotation) return;
      const arrival =
        before?.arrival ?? (wasSeen?.(entryKey(layer, { sidecar, id })) ? 0 : ++progress.arrivals);
      const parent = annotation.replyTo && entryKey(layer, annotation.replyTo);
      added.push({
        layer,
        sidecar,
        id,
        annotation,
        version,
        round,
        arrival,
        pages: filedUnder(annotation),
        parent,
      });
    });
    await this.replace(removed, added);
  }

  async replace(removed: StoredNote[], added: StoredNote[]): Promise<void> {
    const { layer, authors } = this.progress;
    const [notes, store] = [this.transaction.objectStore('notes'), this.transaction.objectStore('counts')];
    const pages = [...new Set([...removed, ...added].flatMap((note) => note.pages))];
    const stored = await Promise.all(pages.map((page) => store.get([layer, page])));
    const counts = new Map<string, StoredPageCount>(
      pages.map((page, at) => [
        page,
        stored[at] ?? {
          layer,
          page,
          place: { work: '', path: '' },
          authors: {},
          copies: 0,
          filed: 0,
          editions: [],
        },
      ]),
    );
    const count = ({ sidecar, annotation, pages }: StoredNote, step: number): void => {
      const own = counts.get(pages[0]!)!;
      for (const page of pages) counts.get(page)!.filed += step;
      if (annotation.signal) return;
      if (annotation.question) own.questions = (own.questions ?? 0) + step;
      add(authors, sidecar, step);
      add(own.authors, sidecar, step);
      if (annotation.replyTo) add((own.replies ??= {}), sidecar, step);
      if (annotation.imported) own.copies += step;
    };
    for (const note of removed) {
      count(note, -1);
      if (note.annotation.audio) this.clips.push(note.annotation.audio.hash);
    }
    for (const note of added) {
      count(note, 1);
      for (const place of placesOf(note.annotation)) {
        const page = counts.get(pageOf(place))!;
        page.place = { work: place.work, path: place.path, title: place.title ?? page.place.title };
        if (!page.editions.includes(editionKey(place))) page.editions.push(editionKey(place));
      }
    }
    pages.forEach((page) => this.pages.add(page));
    await Promise.all([
      ...removed.map(({ sidecar, id }) => notes.delete([layer, sidecar, id])),
      ...added.map((note) => notes.put(note)),
      ...[...counts.values()].map((each) =>
        each.filed > 0 ? store.put(each) : store.delete([layer, each.page]),
      ),
    ]);
  }

  async finish(): Promise<Edited> {
    await this.transaction.objectStore('progress').put(this.progress);
    return { progress: this.progress, pages: [...this.pages], clips: this.clips };
  }
}
