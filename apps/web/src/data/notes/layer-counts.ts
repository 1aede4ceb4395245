import { placeOf } from '@postil/annotations';
import { pause } from '@postil/network';
import { type Entry, type LayerReplica, type PageCount, Signal } from '@postil/sync-client';
import { useEffect, useMemo, useSyncExternalStore } from 'react';
import { type Profile, useProfile } from '../session/profile';
import { isReadable } from './entries';
import { peopleOf } from './group-authors';
import { cachedPageOf, listPages } from './listed-notes';
import { watchPages } from './page-watch';
import { StalePages } from './stale-pages';

export interface PageTotal {
  place: PageCount['place'];
  notes: number;
  /** How many of them each person had a part in. */
  people: Record<string, number>;
}

/** While the notes are still arriving, the server is asked again no more often than this. */
const SERVER_PAUSE_MS = 3000;

/** Who has written how much on which page of a layer, live. A new note costs only its own page. */
export class LayerCounts {
  readonly changes = new Signal();
  readonly pages = new Map<string, PageTotal & { peopleCount: number }>();
  readonly people = new Map<string, { notes: number; pages: number }>();
  isLoaded = false;
  /** The counts are of the part of the layer that has reached the device. */
  isPartial = false;
  private isFromServer = false;
  private readonly stale = new StalePages(async (pages) => {
    await this.count(pages);
    if (this.isFromServer || this.isPartial) await pause(SERVER_PAUSE_MS);
  });

  constructor(
    private readonly profile: Profile,
    private readonly layer: LayerReplica,
  ) {}

  /** Returns a function that stops it. */
  start(): () => void {
    return this.stale.start(
      watchPages(this.profile.workspace, (key, pages) => {
        if (key !== this.layer.key) return;
        if (this.isFromServer || this.isPartial) this.stale.add();
        else if (pages?.length !== 0) this.stale.add(pages);
      }),
    );
  }

  private async count(pages: string[] | undefined): Promise<void> {
    const { layer } = this;
    const { workspace, engine } = this.profile;
    const isWhole = workspace.others.progressOf(layer).isComplete;
    const isLocal = isWhole || pages !== undefined || engine.connection === 'offline';
    const served = isLocal ? undefined : await engine.notes.counts(layer).catch(() => undefined);
    const stored = served ?? (await workspace.others.counts(layer, pages));
    const only = pages && new Set(pages);
    const written = layer.written.filter(
      ({ annotation }) => !annotation.signal && (!only || only.has(cachedPageOf(placeOf(annotation)))),
    );
    // Which copies of a note show can be told only from the notes themselves.
    const withCopies = new Set([
      ...stored.filter(({ copies }) => copies > 0).map(({ page }) => page),
      ...written
        .filter(({ annotation }) => annotation.imported)
        .map(({ annotation }) => cachedPageOf(placeOf(annotation))),
    ]);
    if (served) await engine.notes.fetchPages(layer, [...withCopies]).catch(() => undefined);
    const listed =
      withCopies.size > 0
        ? await listPages(workspace, [layer], [...withCopies], { followsThreads: false })
        : [];

    const totals = new Map<string, PageTotal>();
    for (const { page, place, authors } of stored) {
      const notes = Object.values(authors).reduce((sum, count) => sum + count, 0);
      if (notes > 0 && !withCopies.has(page)) totals.set(page, { place, notes, people: authors });
    }
    const add = (entry: Entry): void => {
      const place = placeOf(entry.annotation);
      const total = totals.get(cachedPageOf(place)) ?? { place, notes: 0, people: {} };
      totals.set(cachedPageOf(place), total);
      total.notes++;
      for (const person of peopleOf(entry)) total.people[person] = (total.people[person] ?? 0) + 1;
    };
    written
      .filter((entry) => isReadable(entry) && !withCopies.has(cachedPageOf(placeOf(entry.annotation))))
      .forEach(add);
    for (const [, notes] of listed)
      notes
        .map(({ entry }) => entry)
        .filter(isReadable)
        .forEach(add);

    for (const page of pages ?? new Set([...this.pages.keys(), ...totals.keys()]))
      this.set(page, totals.get(page));
    this.isFromServer = served !== undefined;
    this.isPartial = !isWhole && !served;
    this.isLoaded = true;
    this.changes.emit();
  }

  private set(page: string, total: PageTotal | undefined): void {
    for (const [each, step] of [
      [this.pages.get(page), -1],
      [total, 1],
    ] as const) {
      for (const id in each?.people) {
        const person = this.people.get(id) ?? this.people.set(id, { notes: 0, pages: 0 }).get(id)!;
        person.notes += step * each.people[id]!;
        if ((person.pages += step) === 0) this.people.delete(id);
      }
    }
    if (total) this.pages.set(page, { ...total, peopleCount: Object.keys(total.people).length });
    else this.pages.delete(page);
  }
}

export function useLayerCounts(layer: LayerReplica): LayerCounts {
  const profile = useProfile();
  const counts = useMemo(() => new LayerCounts(profile, layer), [profile, layer]);
  useEffect(() => counts.start(), [counts]);
  useSyncExternalStore(counts.changes.subscribe, () => counts.changes.version);
  return counts;
}
