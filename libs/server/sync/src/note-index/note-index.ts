import { Injectable } from '@nestjs/common';
import { Turns } from '@postil/heavy-work';
import { Database } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { Projector } from './projector';
import { asKey } from './schema';

/** Whom a reading of the index is for. Nobody gets their own notes or the commons here: a device has those as documents. */
export interface Viewer {
  /** Left out for a reading that many share. */
  userId?: string;
  seesHidden: boolean;
}

export interface Changes {
  epoch: string;
  upTo: number;
  isComplete: boolean;
  /** A `NoteChanges`. The index holds JSON, which is passed on unparsed. */
  json: string;
}

/** A reply ends with the note that passes either. A cheap phone then stores it without a pause that shows. */
const MOST = { notes: 400, bytes: 400_000 };

/** Of notes that are fetched ahead of their turn. Any more come with the changes. */
const MOST_AHEAD_BYTES = 2e6;

// In each query $1 is the layer, $2 its epoch, $3 the viewer and $4 whether they see hidden notes.
const IS_OTHERS = `n.layer_id = $1 AND n.sidecar NOT IN ($3, '${COMMONS}')`;
const IS_SHOWN = 'NOT n.binned AND NOT n.withdrawn AND ($4 OR NOT n.hidden)';
const RECORD = `concat('{"sidecar":', to_json(n.sidecar), ',"id":', n.id_json, ',"version":', n.version,
  CASE WHEN ${IS_SHOWN} THEN ',"annotation":' || n.annotation END, '}')`;

const epochFor = (epoch: string, { seesHidden }: Viewer): string => (seesHidden ? `${epoch}+hidden` : epoch);

/** Other people's notes, for devices. Each reading holds all that was committed before it. It checks no permission. */
@Injectable()
export class NoteIndex {
  /** Fewer than the pool holds, so that readers leave connections for commits. */
  private readonly turns = new Turns({ atOnce: 4, atOnceEach: 2, waiting: 5000 });

  constructor(
    private readonly database: Database,
    private readonly projector: Projector,
  ) {}

  /** Starts over if the cursor is from another epoch. With `'now'` it lists nothing, and says where the index stands. */
  changes(
    layerId: string,
    viewer: Viewer,
    cursor: { epoch: string; after: number } | 'now',
  ): Promise<Changes> {
    return this.projector.read(layerId, async ({ schema, epoch: own }) => {
      const epoch = epochFor(own, viewer);
      const wanted = cursor === 'now' ? null : cursor.epoch === epoch ? cursor.after : 0;
      const { rows } = await this.query<{
        head: number;
        after: number;
        last: number | null;
        items: string | null;
      }>(
        viewer,
        `SELECT l.version::float8 AS head, start.after::float8, page.*
         FROM ${schema}.layers l
         CROSS JOIN LATERAL (SELECT CASE WHEN $5::bigint > l.version THEN 0 ELSE coalesce($5, l.version) END AS after) start
         CROSS JOIN LATERAL (
           SELECT string_agg(record, ',' ORDER BY version) AS items,
             CASE WHEN count(*) = ${MOST.notes} OR sum(octet_length(record)) >= ${MOST.bytes} THEN max(version)::float8 END AS last
           FROM (
             SELECT *, sum(octet_length(record)) OVER (ORDER BY version) - octet_length(record) AS before FROM (
               SELECT version, ${RECORD} AS record FROM ${schema}.notes n
               WHERE ${IS_OTHERS} AND version > start.after ORDER BY version LIMIT ${MOST.notes}
             ) candidates
           ) sized WHERE before < ${MOST.bytes}
         ) page
         WHERE l.id = $1 AND l.epoch = $2`,
        [layerId, own, viewer.userId ?? '', viewer.seesHidden, wanted],
      );
      if (!rows[0]) return undefined;
      const { head, after, last, items } = rows[0];
      const state = { epoch, after, upTo: last ?? head, isComplete: (last ?? head) === head };
      return { ...state, json: withItems(state, items) };
    });
  }

  /** The notes on these pages or by this author, as `{epoch, items}`. A page brings the rest of each thread with it. */
  notes(
    layerId: string,
    viewer: Viewer,
    { pages, author }: { pages: string[]; author?: string },
  ): Promise<string> {
    return this.projector.read(layerId, async ({ schema, epoch }) => {
      const { rows } = await this.query<{ items: string | null }>(
        viewer,
        `WITH RECURSIVE found AS (
           SELECT sidecar, id, parent_sidecar, parent_id FROM ${schema}.notes
           WHERE layer_id = $1 AND (page = ANY ($5) OR link_page = ANY ($5))
           UNION
           SELECT kin.* FROM found f CROSS JOIN LATERAL (
             SELECT sidecar, id, parent_sidecar, parent_id FROM ${schema}.notes
             WHERE (layer_id, parent_sidecar, parent_id) = ($1, f.sidecar, f.id)
             UNION ALL
             SELECT sidecar, id, parent_sidecar, parent_id FROM ${schema}.notes
             WHERE (layer_id, sidecar, id) = ($1, f.parent_sidecar, f.parent_id)
           ) kin
         ), wanted AS (
           SELECT sidecar, id FROM found UNION SELECT sidecar, id FROM ${schema}.notes WHERE layer_id = $1 AND sidecar = $6
         )
         SELECT (
           SELECT string_agg(record, ',') FROM (SELECT record, sum(octet_length(record)) OVER (ROWS UNBOUNDED PRECEDING) AS bytes
           FROM wanted w CROSS JOIN LATERAL (
             SELECT ${RECORD} AS record FROM ${schema}.notes n
             WHERE ${IS_OTHERS} AND (n.sidecar, n.id) = (w.sidecar, w.id) AND ${IS_SHOWN} LIMIT 1
           ) shown) sized WHERE bytes <= ${MOST_AHEAD_BYTES}
         ) AS items
         FROM ${schema}.layers WHERE id = $1 AND epoch = $2`,
        [layerId, epoch, viewer.userId ?? '', viewer.seesHidden, pages.map(asKey), author && asKey(author)],
      );
      return rows[0] && withItems({ epoch: epochFor(epoch, viewer) }, rows[0].items);
    });
  }

  /** How many notes each person has on each page, as `{epoch, items}` of `PageCount`s. */
  counts(layerId: string, viewer: Viewer): Promise<string> {
    return this.projector.read(layerId, async ({ schema, epoch }) => {
      const { rows } = await this.query<{ items: string | null }>(
        viewer,
        `SELECT (
           SELECT string_agg(concat('{"authors":', authors, ',"hasCopies":', to_json(has_copies), ',"sample":',
             (SELECT annotation FROM ${schema}.notes WHERE layer_id = $1 AND version = pages.version), '}'), ',')
           FROM (
             SELECT json_object_agg(sidecar, count) AS authors, bool_or(has_copies) AS has_copies, max(version) AS version
             FROM (
               SELECT page, sidecar, count(*), bool_or(imported) AS has_copies, max(version) AS version
               FROM ${schema}.notes n WHERE ${IS_OTHERS} AND ${IS_SHOWN} AND signal IS NULL GROUP BY page, sidecar
             ) cells GROUP BY page
           ) pages
         ) AS items
         FROM ${schema}.layers WHERE id = $1 AND epoch = $2`,
        [layerId, epoch, viewer.userId ?? '', viewer.seesHidden],
      );
      return rows[0] && withItems({ epoch: epochFor(epoch, viewer) }, rows[0].items);
    });
  }

  private query<Row extends object>(
    viewer: Viewer,
    text: string,
    values: unknown[],
  ): Promise<{ rows: Row[] }> {
    const read = (): Promise<{ rows: Row[] }> => this.database.pool.query<Row>(text, values);
    return this.turns.run({ id: viewer.userId ?? `layer ${String(values[0])}` }, read);
  }
}

const withItems = (fields: object, items: string | null): string =>
  `${JSON.stringify(fields).slice(0, -1)},"items":[${items ?? ''}]}`;
