import { Injectable } from '@nestjs/common';
import {
  type AnnotationChange,
  type AnnotationDraft,
  noteKey,
  placeOf,
  threadPlaceOf,
  randomId,
} from '@postil/annotations';
import type { NoteFilters } from '@postil/api-schema';
import { Turns } from '@postil/heavy-work';
import { Database, DomainError } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { addressOf, digestOf, type Note, type NoteAddress } from './note';
import { NoteReader, type Reading } from './note-reader';
import type { Row, Sql } from './note-rows';
import { StoredAnnotations } from './stored-annotations';

export interface NoteEdit {
  /** Digests of the note, one of which it must still have. */
  ifMatch?: string[];
  /** The bin is only ever one's own. */
  reachesBin?: boolean;
  change: (note: Note) => AnnotationChange | Promise<AnnotationChange>;
}

const at =
  ({ sidecar, key }: NoteAddress): Sql =>
  (bind) =>
    `(sidecar, id) = (${bind(sidecar)}, ${bind(key)})`;

async function rowAt({ rows, layers: [layer] }: Reading, address: NoteAddress): Promise<Row | undefined> {
  return layer && (await rows.select(layer, { where: at(address) }))[0];
}

/** Single notes, for HTTP and MCP alike. It reads from the index, and writes to a sidecar. */
@Injectable()
export class NotesService {
  /** Each holds a pooled connection for its lock, and needs another to do its work. */
  private readonly turns = new Turns({ atOnce: 2, atOnceEach: 1, waitingEach: 200 });

  constructor(
    private readonly database: Database,
    private readonly reader: NoteReader,
    private readonly stored: StoredAnnotations,
  ) {}

  get(userId: string, address: NoteAddress, reachesBin = false): Promise<Note> {
    return this.reader.read(userId, { layer: address.layerId }, async (reading) => {
      const row = await rowAt(reading, address);
      if (!row?.isVisible) throw new DomainError('not-found', 'There is no such annotation.');
      if (row.isBinned && !(reachesBin && row.annotation && row.sidecar === userId))
        throw new DomainError('gone', 'This annotation was deleted.');
      return (await reading.rows.notesOf(reading.layers[0]!, [row]))[0]!;
    });
  }

  /** The notes with this id, in any sidecar that the filters allow, and in the caller's own bin. */
  withId(userId: string, given: NoteFilters, id: string): Promise<Note[]> {
    return this.reader.read(userId, given, async ({ rows, layers, filters }) => {
      const notes: Note[] = [];
      for (const layer of layers) {
        const where: Sql = (bind) => `id = ${bind(noteKey(id))}
          AND sidecar = ANY (ARRAY(SELECT user_id FROM memberships WHERE layer_id = $1) || '${COMMONS}'::text)
          AND (${rows.matching(layer, filters)(bind)} OR (binned AND sidecar = ${bind(userId)}))`;
        notes.push(...(await rows.notesOf(layer, await rows.select(layer, { where }))));
      }
      return notes;
    });
  }

  /** Into the caller's sidecar. A `slug` only begins the id: files and merging count on no two notes sharing one. */
  async add(userId: string, layerId: string, draft: AnnotationDraft, slug?: string): Promise<Note> {
    const key = slug ? `${slug}-${randomId()}` : randomId();
    await this.stored.add(userId, layerId, key, draft);
    return this.get(userId, { layerId, sidecar: userId, key });
  }

  /** The fields that put a new note last in this one's thread. */
  replyTo(userId: string, parent: Note): Promise<AnnotationDraft> {
    return this.reader.read(userId, { layer: parent.layer.id }, async (reading) => {
      const { rows, layers } = reading;
      const row = await rowAt(reading, addressOf(parent));
      if (!row || row.isBinned) throw new DomainError('gone', 'This annotation was deleted.');
      const root = (await rows.rootsOf(layers[0]!, [row])).get(row.version) ?? row;
      const { work, path, title, archiveId } = placeOf(parent.annotation);
      return {
        kind: 'reply',
        target: parent.threadPage ?? { work, path, title, archiveId },
        replyTo: { sidecar: parent.sidecar, id: parent.annotation.id },
        threadPlace: threadPlaceOf(parent.annotation),
        turn: await rows.nextTurn(layers[0]!, root),
      };
    });
  }

  /** Writes only what differs, so it merges with what a device changes meanwhile. */
  async edit(userId: string, address: NoteAddress, { ifMatch, reachesBin, change }: NoteEdit): Promise<Note> {
    const { layerId, sidecar } = address;
    await this.stored.requireWriter(userId, layerId, sidecar);
    return this.alone(userId, address, async () => {
      const note = await this.get(userId, address, reachesBin);
      if (ifMatch && !ifMatch.includes(digestOf(note)))
        throw new DomainError('changed', 'This annotation has changed since you read it.');
      const basedOn = ifMatch && digestOf({ ...note.annotation, imported: undefined });
      const made = await change(note);
      await this.stored.edit(userId, layerId, sidecar, { id: note.annotation.id, basedOn, change: made });
      // A group note in the bin cannot be read back.
      if (made.deleted && sidecar !== userId)
        return { ...note, annotation: { ...note.annotation, deleted: true } };
      return this.get(userId, address, true);
    });
  }

  /** Across processes, so that of two requests with one ETag, or one slug, only the first finds it so. */
  private alone<T>(
    userId: string,
    { layerId, sidecar, key }: NoteAddress,
    work: () => Promise<T>,
  ): Promise<T> {
    return this.turns.run({ id: userId }, () =>
      this.database.transaction(async (client) => {
        await client.query('SET LOCAL idle_in_transaction_session_timeout = 600000');
        await client.query(`SELECT pg_advisory_xact_lock(hashtext('notes'), hashtext($1))`, [
          `${layerId}/${sidecar}/${key}`,
        ]);
        return work();
      }),
    );
  }
}
