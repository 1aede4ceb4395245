import { placeOf } from '@postil/annotations';
import { pause } from '@postil/network';
import type { Entry, LayerReplica } from '@postil/sync-client';
import { createStore } from '../../lib/store';
import type { WorkspaceView } from '../session/profile';
import { cachedPageOf, entriesOf, inBookOrder, type Listed, listPages, type PagePlace } from './listed-notes';
import { watchPages } from './page-watch';
import { StalePages } from './stale-pages';

export type NoteTest = (entry: Entry, listed: Listed) => boolean;

export interface Question<View extends string> {
  /** Tests that a note may pass. Each is counted, and one at a time is listed. */
  views: Record<View, NoteTest>;
  /** Spares reading the rest. Within a scope, a reply counts on its own page. */
  scope?: { layer: LayerReplica; pages: string[] };
  /** Stops once the list is full, so the counts are then not whole. */
  isListOnly?: boolean;
  /** Gives the order of pages, as it is known now. See `reorder`. */
  order?(): (a: PagePlace, b: PagePlace) => number;
  /** Sees all the notes of each page that is read. */
  onPage?(page: string, notes: Listed[]): void;
}

/** Which view is listed, how much of it, and the keys of notes that stay in the list wherever they move. */
export interface Window<View extends string> {
  view: View;
  limit: number;
  pinned?: ReadonlySet<string>;
}

export interface Answer<View extends string> {
  notes: Listed[];
  counts: Partial<Record<View, number>>;
  /** Every page has been read at least once. */
  isDone: boolean;
  error?: unknown;
}

interface Page<View extends string> {
  name: string;
  place: PagePlace;
  size: number;
  counts?: Record<View, number>;
  /** Kept only while the page is in the list. */
  notes?: Listed[];
}

/** Few enough to read and test with no pause that shows on a cheap phone. */
const NOTES_AT_ONCE = 400;
const PUBLISH_EVERY_MS = 250;

/** A live list over all notes on the device. It reads them a few pages at a time, and holds only what it lists. */
export class NoteQuery<View extends string> {
  readonly answer = createStore<Answer<View>>({ notes: [], counts: {}, isDone: false });
  private readonly pages = new Map<string, Page<View>>();
  private ordered: Page<View>[] = [];
  private readonly unread = new Set<string>();
  private readonly stale = new StalePages(
    (pages) => this.step(pages),
    (error) => this.answer.set({ ...this.answer.get(), error }),
  );
  /** For a page, the others on which replies that were written on it are listed. */
  private readonly elsewhere = new Map<string, Set<string>>();
  private window?: Window<View>;
  private publishedAt = -Infinity;

  constructor(
    private readonly workspace: WorkspaceView,
    private readonly question: Question<View>,
  ) {}

  /** Returns a function that stops it. */
  start(): () => void {
    const { scope } = this.question;
    return this.stale.start(
      watchPages(this.workspace, (key, pages) => (!scope || key === scope.layer.key) && this.refresh(pages)),
    );
  }

  show(window: Window<View>): void {
    this.window = window;
    this.stale.add([]);
  }

  /** Reads these pages again, or all. */
  refresh(pages?: string[]): void {
    if (pages?.length === 0) return;
    this.stale.add(pages?.flatMap((page) => [page, ...(this.elsewhere.get(page) ?? [])]));
  }

  /** Sorts the pages again. */
  reorder(): void {
    this.sortPages();
    this.stale.add([]);
  }

  /** All of a view, as for an export. */
  async all(view: View): Promise<Entry[]> {
    await this.findPages(undefined);
    const entries: Entry[] = [];
    for (let rest = this.ordered; rest.length > 0;) {
      const batch = firstBatchOf(rest);
      for (const notes of (await this.read(batch)).values())
        for (const note of notes)
          if (this.question.views[view](note.entry, note)) entries.push(...entriesOf(note));
      rest = rest.slice(batch.length);
    }
    return entries;
  }

  private get layers(): LayerReplica[] {
    return this.question.scope ? [this.question.scope.layer] : [...this.workspace.layers.values()];
  }

  /** Reads one batch, and asks for another turn if more is due. */
  private async step(stale: string[] | undefined): Promise<void> {
    if (stale?.length !== 0) await this.findPages(stale);
    if (!this.window) return;
    const batch = firstBatchOf(this.due());
    batch.forEach(({ name }) => this.unread.delete(name));
    if (batch.length > 0) this.take(await this.read(batch));
    const isDone = this.due().length === 0 && this.stale.isEmpty;
    if (isDone || performance.now() - this.publishedAt > PUBLISH_EVERY_MS) {
      // The first batch of the next change shows at once.
      this.publishedAt = isDone ? -Infinity : performance.now();
      this.publish(isDone);
    }
    if (isDone) return;
    await pause(0);
    this.stale.add([]);
  }

  private async findPages(wanted: string[] | undefined): Promise<void> {
    const { scope } = this.question;
    const names = wanted?.filter((page) => !scope || scope.pages.includes(page)) ?? scope?.pages;
    const only = names && new Set(names);
    const found = new Map<string, Pick<Page<View>, 'place' | 'size'>>();
    const add = (name: string, place: Page<View>['place'], size: number): unknown =>
      size > 0 && found.set(name, { place, size: size + (found.get(name)?.size ?? 0) });
    for (const layer of this.layers) {
      for (const { page, place, authors } of layer.isPrivate
        ? []
        : await this.workspace.others.counts(layer, names))
        add(
          page,
          place,
          Object.values(authors).reduce((sum, count) => sum + count, 0),
        );
      for (const place of layer.written.map(({ annotation }) => placeOf(annotation)))
        if (!only || only.has(cachedPageOf(place))) add(cachedPageOf(place), place, 1);
    }
    const before = this.pages.size;
    for (const [name, page] of found)
      this.pages.set(name, Object.assign(this.pages.get(name) ?? { name }, page));
    for (const name of only ?? this.pages.keys()) if (this.pages.has(name)) this.unread.add(name);
    if (this.pages.size > before) this.sortPages();
  }

  private sortPages(): void {
    const compare = this.question.order?.() ?? inBookOrder;
    this.ordered = [...this.pages.values()].sort((a, b) => compare(a.place, b.place));
  }

  /** In the list's order: pages that have changed, and those that the list has grown to need. */
  private due(): Page<View>[] {
    const { view, limit } = this.window!;
    let listed = 0;
    return this.ordered.filter(({ name, counts, notes }) => {
      const isInList = listed < limit;
      listed += counts?.[view] ?? 0;
      if (this.unread.has(name)) return isInList || !this.question.isListOnly;
      return isInList && !notes && counts?.[view] !== 0;
    });
  }

  private read(pages: Page<View>[]): Promise<Map<string, Listed[]>> {
    const names = pages.map(({ name }) => name);
    return listPages(this.workspace, this.layers, names, {
      followsThreads: !this.question.scope,
      onElsewhere: (writtenOn, listedOn) => {
        const known = this.elsewhere.get(writtenOn) ?? new Set();
        if (!known.has(listedOn) && !names.includes(listedOn) && this.pages.has(listedOn))
          this.unread.add(listedOn);
        this.elsewhere.set(writtenOn, known.add(listedOn));
      },
    });
  }

  private take(lists: Map<string, Listed[]>): void {
    const { views, onPage } = this.question;
    for (const [name, notes] of lists) {
      onPage?.(name, notes);
      const counts = Object.entries<NoteTest>(views).map(([view, passes]) => [
        view,
        notes.filter((note) => passes(note.entry, note)).length,
      ]);
      Object.assign(this.pages.get(name)!, {
        notes,
        counts: Object.fromEntries(counts) as Record<View, number>,
      });
    }
  }

  private publish(isDone: boolean): void {
    const { view, limit, pinned } = this.window!;
    const counts: Answer<View>['counts'] = {};
    const notes: Listed[] = [];
    for (const page of this.ordered) {
      for (const name in page.counts) counts[name] = (counts[name] ?? 0) + page.counts[name];
      const before = notes.length;
      for (const note of page.notes ?? [])
        if (
          pinned?.has(note.entry.key) ||
          (notes.length < limit && this.question.views[view](note.entry, note))
        )
          notes.push(note);
      if (notes.length === before) page.notes = undefined;
    }
    this.answer.set({ notes, counts, isDone: isDone || this.answer.get().isDone });
  }
}

function firstBatchOf<Each extends { size: number }>(pages: Each[]): Each[] {
  let notes = 0;
  const end = pages.findIndex(({ size }) => (notes += size) >= NOTES_AT_ONCE);
  return end < 0 ? pages : pages.slice(0, end + 1);
}
