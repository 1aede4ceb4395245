import { Injectable } from '@nestjs/common';
import type { GoneNote, NoteFilters } from '@postil/api-schema';
import { COMMONS } from '@postil/sync-protocol';
import type { Cursor } from './cursor';
import type { Note, NoteAddress } from './note';
import { NoteReader } from './note-reader';
import type { ReadLayer, Row, Sql } from './note-rows';

export interface NotePage {
  notes: Note[];
  /** Where the next page begins, or after the last page, where the change feed does. */
  cursor: Cursor;
  isLast: boolean;
}

export interface ChangePage extends NotePage {
  gone: (NoteAddress & Pick<GoneNote, 'reason'>)[];
  layers: string[];
  reset: string[];
  uncertain: string[];
}

/** A page ends with the note that passes this size. */
const PAGE_BYTES = 2e6;

/** What is left of a page as it is filled from one layer after another. */
class Room {
  private bytes = PAGE_BYTES;
  isFull = false;

  constructor(private count: number) {}

  /** One row more than fits, which tells whether another page follows. */
  get selection(): { limit: number; bytes: number } {
    return { limit: this.count + 1, bytes: this.bytes };
  }

  take(rows: Row[]): Row[] {
    const taken = rows.slice(0, this.count).filter(({ isOver }) => !isOver);
    this.count -= taken.length;
    for (const { annotation } of taken) this.bytes -= annotation?.length ?? 0;
    this.isFull = taken.length < rows.length;
    return taken;
  }
}

/** Search and the change feed, over all that a person may read. */
@Injectable()
export class NoteLists {
  constructor(private readonly reader: NoteReader) {}

  /** Layer by layer, in the order in which notes reached the index. So no edit makes a page skip or repeat one. */
  list(userId: string, given: NoteFilters, limit: number, from?: Cursor): Promise<NotePage> {
    return this.reader.read(userId, given, async ({ rows, layers, filters }) => {
      const cursor = { versions: new Map(layers.map(({ mark, head }) => [mark, head])), ...from };
      const [room, notes] = [new Room(limit), [] as Note[]];
      for (const layer of layers.filter(({ id }) => id >= (from?.last?.layerId ?? ''))) {
        const after = from?.last?.mark === layer.mark ? from.last.firstVersion : 0;
        // What came after the first page is left to the feed, which then also knows whom to tell when it goes.
        const upTo = cursor.versions.get(layer.mark) ?? layer.head;
        const where: Sql = (bind) => `first_version BETWEEN ${bind(after + 1)} AND ${bind(upTo)}
          AND ${rows.matching(layer, filters)(bind)}`;
        const way = filters.path ? 'select' : filters.q || filters.tag || filters.author ? 'search' : 'walk';
        const taken = room.take(await rows[way](layer, { where, ...room.selection }));
        notes.push(...(await rows.notesOf(layer, taken)));
        if (!room.isFull) continue;
        const last = {
          layerId: layer.id,
          mark: layer.mark,
          firstVersion: taken.at(-1)?.firstVersion ?? after,
        };
        return { notes, cursor: { ...cursor, last }, isLast: false };
      }
      return { notes, cursor: { versions: cursor.versions }, isLast: true };
    });
  }

  /** Each note that changed after the cursor, once and as it is now. A layer that the cursor does not know starts over. */
  changes(userId: string, given: NoteFilters, limit: number, from: Cursor): Promise<ChangePage> {
    return this.reader.read(userId, given, async ({ rows, layers, filters }) => {
      const { date } = from;
      const isFirst = date !== undefined && from.versions.size === 0;
      const isKnown = ({ mark, head }: ReadLayer): boolean => (from.versions.get(mark) ?? Infinity) <= head;
      const versions = new Map(
        layers.map((each) => [each.mark, isKnown(each) ? from.versions.get(each.mark)! : 0]),
      );
      const [room, notes, gone] = [new Room(limit), [] as Note[], [] as ChangePage['gone']];
      for (const layer of layers) {
        const after = versions.get(layer.mark)!;
        if (after === layer.head) continue;
        const test = rows.matching(layer, filters);
        const where: Sql = (bind) => {
          const isOut = `binned IS NOT false OR spare OR NOT ${rows.visible(layer)(bind)}`;
          const all = [`version > ${bind(after)}`];
          // A note that fails the filters is worth a word only if the reader may have been given it before.
          if (date === undefined) all.push(`(first_version <= ${bind(after)} OR ${isOut} OR ${test(bind)})`);
          else all.push(`changed_at >= ${bind(new Date(date))} AND (${isOut} OR ${test(bind)})`);
          if (filters.author) all.push(`sidecar IN (${bind(filters.author)}, '${COMMONS}')`);
          return all.join(' AND ');
        };
        const selection = { where, test, order: 'version', ...room.selection };
        const taken = room.take(await rows[date === undefined ? 'walk' : 'select'](layer, selection));
        notes.push(
          ...(await rows.notesOf(
            layer,
            taken.filter(({ isMatch }) => isMatch),
          )),
        );
        for (const { sidecar, key, isMatch, isBinned, isVisible } of taken) {
          const reason = isBinned ? 'deleted' : isVisible ? 'unmatched' : 'hidden';
          if (!isMatch) gone.push({ layerId: layer.id, sidecar, key, reason });
        }
        versions.set(layer.mark, room.isFull ? (taken.at(-1)?.version ?? after) : layer.head);
        if (room.isFull) break;
      }
      const idsOf = (test: (layer: ReadLayer) => boolean): string[] =>
        layers.filter(test).map(({ id }) => id);
      return {
        ...{ notes, gone, isLast: !room.isFull, layers: idsOf(() => true) },
        cursor: { versions, date: room.isFull ? date : undefined },
        reset: idsOf((layer) => date === undefined && !isKnown(layer)),
        uncertain: idsOf((layer) =>
          isFirst
            ? layer.createdAt < date && date < layer.completeSince
            : date !== undefined && !isKnown(layer),
        ),
      };
    });
  }

  /** For callers that page by number. */
  newest(
    userId: string,
    given: NoteFilters,
    offset: number,
    limit: number,
  ): Promise<{ notes: Note[]; total: number }> {
    return this.reader.read(userId, given, async ({ rows, layers, filters }) => {
      const found: (Row & { layer: ReadLayer })[] = [];
      let total = 0;
      for (const layer of layers) {
        const where = rows.matching(layer, filters);
        const order = 'added_at DESC, first_version DESC';
        total += await rows.count(layer, where);
        for (const row of await rows.select(layer, { where, order, limit: offset + limit, bytes: 0 }))
          found.push({ ...row, layer });
      }
      const notes: Note[] = [];
      for (const { layer, version } of found
        .sort((a, b) => b.addedAt - a.addedAt)
        .slice(offset, offset + limit))
        notes.push(
          ...(await rows.notesOf(
            layer,
            await rows.select(layer, { where: (bind) => `version = ${bind(version)}` }),
          )),
        );
      return { notes, total };
    });
  }

  /** How many notes a layer lists, and where its last page begins if there are several. */
  extent(
    userId: string,
    layerId: string,
    limit: number,
  ): Promise<{ total: number; head?: number; last?: Cursor }> {
    return this.reader.read(userId, { layer: layerId }, async ({ rows, layers: [layer], filters }) => {
      if (!layer) return { total: 0 };
      const where = rows.matching(layer, filters);
      const total = await rows.count(layer, where);
      if (total <= limit) return { total, head: layer.head };
      const onLast = total % limit || limit;
      const ending = await rows.walk(layer, {
        where,
        order: 'first_version DESC',
        limit: onLast + 1,
        bytes: 0,
      });
      const last = { layerId, mark: layer.mark, firstVersion: ending.at(-1)!.firstVersion };
      return { total, head: layer.head, last: { versions: new Map(), last } };
    });
  }
}
