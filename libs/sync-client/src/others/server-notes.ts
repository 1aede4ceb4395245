import { type Annotation, type NoteChanges, pageOf, placeOf } from '@postil/annotations';
import type { ApiClient } from '../api-client';
import type { LayerReplica } from '../layer-replica';
import type { OthersNotes } from './others-notes';
import type { PageCount, Progress } from './records';

/** Keeps a request's address short enough for any proxy. */
const PAGES_AT_ONCE = 10;

const routeOf = (layer: LayerReplica, name: string, query: string[][] = []): string =>
  `api/layers/${layer.key}/index/${name}?${new URLSearchParams(query)}`;

/** Asks the server's index for other people's notes, and stores them. */
export class ServerNotes {
  constructor(
    private readonly others: OthersNotes,
    private readonly api: ApiClient,
  ) {}

  /** The next stretch of a layer's changes. Returns whether it was the last. */
  async fetchChanges(layer: LayerReplica): Promise<boolean> {
    const { epoch, upTo, round } = this.others.progressOf(layer);
    const changes = await this.api.get<NoteChanges>(
      routeOf(layer, 'changes', [
        ['epoch', epoch],
        ['after', String(upTo)],
      ]),
    );
    const isOver = changes.epoch !== epoch || changes.after < upTo;
    const progress = await this.others.receive(layer, changes, (now) => isOver && now.round === round);
    return changes.isComplete && progress.epoch === changes.epoch && progress.upTo >= changes.upTo;
  }

  /** Notes that are wanted now, ahead of their turn. */
  async fetchPages(layer: LayerReplica, pages: string[]): Promise<void> {
    for (let at = 0; at < pages.length; at += PAGES_AT_ONCE)
      await this.fetchNotes(
        layer,
        pages.slice(at, at + PAGES_AT_ONCE).map((page) => ['page', page]),
      );
  }

  fetchAuthor(layer: LayerReplica, sidecar: string): Promise<void> {
    return this.fetchNotes(layer, [['author', sidecar]]);
  }

  /** For a device that does not hold all of the layer yet. */
  async counts(layer: LayerReplica): Promise<PageCount[]> {
    type Item = Pick<PageCount, 'authors'> & { hasCopies: boolean; sample: Annotation };
    const { items } = await this.api.get<{ items: Item[] }>(routeOf(layer, 'counts'));
    return items.map(({ authors, hasCopies, sample }) => {
      const place = placeOf(sample);
      return { layer: layer.key, page: pageOf(place), place, authors, copies: Number(hasCopies) };
    });
  }

  private async fetchNotes(layer: LayerReplica, query: string[][]): Promise<void> {
    const { round } = this.others.progressOf(layer);
    const notes = await this.api.get<Pick<NoteChanges, 'epoch' | 'items'>>(routeOf(layer, 'notes', query));
    await this.others.receive(
      layer,
      notes,
      (now: Progress) => notes.epoch !== now.epoch && now.round === round,
    );
  }
}
