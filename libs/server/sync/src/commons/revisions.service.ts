import { Injectable } from '@nestjs/common';
import { type Annotation, authorsOf, type NoteSpans, placeOf, type Senders } from '@postil/annotations';
import type { Layer, RestoredRevision, Revision, RevisionPage, RevisionsQuery } from '@postil/api-schema';
import { Turns } from '@postil/heavy-work';
import { LayerAccess, LayersService, refusal } from '@postil/server/layers';
import { Database, DomainError } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { SidecarLog } from '../log/sidecar-log';
import { UpdateWorkers } from '../updates/update-workers';
import { CommonsHistory } from './commons-history';
import type { NoteVersion } from './note-version';
import { hasKeyIn, KEPT_FOR } from './revision-rows';

/** A page ends with the revision that passes this size. */
const PAGE_BYTES = 2_000_000;
/** Each holds a pooled connection for its lock, and needs another to do its work. */
const RESTORES_AT_ONCE = 2;

interface Row {
  id: string;
  annotation: string;
  spans: string;
  authors: string[];
  purged: boolean;
  changed_by: string;
  at: Date;
  is_last: boolean;
}

// A hidden note's history is for moderators and its authors only. The inner query reads sizes, and no text.
const READABLE = `
  SELECT r.*, is_last FROM note_revisions r JOIN (
    SELECT id, lead(id) OVER newest IS NULL AS is_last,
      sum(octet_length(annotation) + octet_length(spans)) OVER (newest ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS before
    FROM note_revisions
    WHERE layer_id = $1 AND at > now() - ${KEPT_FOR} AND (NOT ${hasKeyIn('SELECT unnest($3::text[])')} OR authors = ARRAY[$2])
      AND note_id = coalesce($4, note_id) AND id < coalesce($5, id + 1) AND id = coalesce($6, id)
    WINDOW newest AS (ORDER BY id DESC)
  ) page USING (id)
  WHERE coalesce(before, 0) < ${PAGE_BYTES} ORDER BY id DESC`;

const versionIn = ({ annotation, spans }: Row): NoteVersion => ({
  annotation: JSON.parse(annotation) as Annotation,
  spans: JSON.parse(spans) as NoteSpans,
});

const moderates = ({ role }: Layer): boolean => !refusal(role, 'layer:moderate');

const mayDelete = (userId: string, layer: Layer, { authors }: Row): boolean =>
  moderates(layer) || authors.every((author) => author === userId);

/** The history of a layer's group notes, as its members may see and use it. */
@Injectable()
export class RevisionsService {
  private readonly turns = new Turns({ atOnce: RESTORES_AT_ONCE });

  constructor(
    private readonly database: Database,
    private readonly layers: LayersService,
    private readonly access: LayerAccess,
    private readonly history: CommonsHistory,
    private readonly log: SidecarLog,
    private readonly workers: UpdateWorkers,
  ) {}

  async list(userId: string, layerId: string, query: RevisionsQuery): Promise<RevisionPage> {
    await this.history.review(layerId, userId);
    const layer = await this.layers.get(userId, layerId);
    const rows = await this.readable(userId, layer, query);
    const senders: Senders = rows.length > 0 ? await this.history.senders(layerId, userId) : {};
    const names = new Map(
      [...layer.members, ...layer.formerMembers].map(({ id, username }) => [id, username]),
    );
    const items = rows.map((row): Revision => {
      const { annotation, spans } = versionIn(row);
      const { id: noteId, note, kind, tags } = annotation;
      const { path, title, quote } = placeOf(annotation);
      return {
        ...{
          id: row.id,
          noteId,
          note,
          changedBy: names.get(row.changed_by) ?? null,
          at: row.at.toISOString(),
        },
        ...{ purged: row.purged, kind, tags, path, title, quote: quote?.exact },
        writtenBy: authorsOf(spans, senders).writers.map((writer) => names.get(writer) ?? null),
        mayDelete: mayDelete(userId, layer, row),
      };
    });
    const last = rows.at(-1);
    return { items, next: last && !last.is_last ? last.id : undefined };
  }

  /** What it replaces becomes a revision in its turn. Doing it again changes nothing. */
  async restore(userId: string, layerId: string, revisionId: string): Promise<RestoredRevision> {
    await this.access.requireWriter(userId, layerId, COMMONS);
    const wanted = versionIn(await this.find(userId, await this.layers.get(userId, layerId), revisionId));
    await this.alone(userId, layerId, async () => {
      const { epoch } = await this.history.review(layerId, userId);
      const log = await this.log.readSidecar(layerId, COMMONS);
      const senders = await this.history.senders(layerId, userId);
      const made = await this.workers.restoreRevision(userId, { log, senders, wanted });
      if (!made) return;
      const replaced = made.replaced
        ? [{ ...made.replaced, changedBy: userId, purged: false, at: Date.now() }]
        : [];
      const ids = await this.history.prepareWrite(layerId, epoch, made.credits, replaced);
      await this.log.append(userId, layerId, COMMONS, made.update).catch(async (error: unknown) => {
        if (error instanceof DomainError) await this.history.deleteRevisions(layerId, ids);
        throw error;
      });
    });
    // Or what this user does next would be judged against the text that was just replaced.
    await this.history.review(layerId, userId);
    return { noteId: wanted.annotation.id };
  }

  async delete(userId: string, layerId: string, revisionId: string): Promise<void> {
    const layer = await this.layers.get(userId, layerId);
    if (!mayDelete(userId, layer, await this.find(userId, layer, revisionId)))
      throw new DomainError('forbidden', 'Only a moderator can delete an earlier text that others wrote.');
    await this.history.deleteRevisions(layerId, [revisionId]);
  }

  private async find(userId: string, layer: Layer, id: string): Promise<Row> {
    const [row] = /^\d{1,18}$/.test(id) ? await this.readable(userId, layer, { id }) : [];
    if (!row) throw new DomainError('not-found', 'This earlier text is no longer kept.');
    return row;
  }

  private async readable(
    userId: string,
    layer: Layer,
    { noteId, cursor, id }: RevisionsQuery & { id?: string },
  ): Promise<Row[]> {
    const hidden = moderates(layer) ? [] : layer.hidden.filter(({ sidecar }) => sidecar === COMMONS);
    const { rows } = await this.database.pool.query<Row>(READABLE, [
      layer.id,
      userId,
      hidden.map(({ annotationId }) => annotationId),
      JSON.stringify(noteId),
      cursor,
      id,
    ]);
    return rows;
  }

  /** Across processes: two at once would each put the words back. */
  private alone(userId: string, layerId: string, work: () => Promise<void>): Promise<void> {
    return this.turns.run({ id: userId }, () =>
      this.database.transaction(async (client) => {
        await client.query(`SELECT pg_advisory_xact_lock(hashtext('revisions'), hashtext($1))`, [layerId]);
        await work();
      }),
    );
  }
}
