import {
  type Annotation,
  asAdopted,
  NO_SIDECAR,
  type NoteAuthors,
  pageOf,
  placeOf,
} from '@postil/annotations';
import type { NoteFilters } from '@postil/api-schema';
import { asKey, wordConditions } from '@postil/server/sync';
import { nameAuthors } from '@postil/sidecar-files';
import { COMMONS } from '@postil/sync-protocol';
import type pg from 'pg';
import type { Note } from './note';

/** A layer that the reader is in, and how its index stands. */
export interface ReadLayer {
  id: string;
  title: string;
  work: string;
  seesHidden: boolean;
  mark: number;
  head: number;
  /** Of a layer older than its index: the time before which purges are not known. */
  completeSince: number;
  createdAt: number;
}

export interface Row {
  sidecar: string;
  key: string;
  version: number;
  firstVersion: number;
  addedAt: number;
  /** Null in a tombstone. */
  annotation: string | null;
  authors: NoteAuthors | null;
  /** Also a tombstone, and a copy that another note stands for. */
  isBinned: boolean;
  isAdopted: boolean;
  isHidden: boolean;
  /** Not hidden from this reader. */
  isVisible: boolean;
  isMatch: boolean;
  /** It lies beyond the bytes that were asked for, and was not read. */
  isOver: boolean;
}

/** Writes SQL about the row `n`. `bind` names a parameter. */
export type Sql = (bind: (value: unknown) => string) => string;

export interface Selection {
  where: Sql;
  /** For `isMatch`. */
  test?: Sql;
  order?: string;
  limit?: number;
  bytes?: number;
}

/** A thread is followed up this far. */
const DEEPEST = 1000;
/** With this many matches, a walk through the layer soon fills a page. */
const MANY = 2000;

/** Queries on one snapshot of the index, for one reader. */
export class NoteRows {
  /** The table's name. */
  readonly notes: string;

  constructor(
    private readonly client: pg.ClientBase,
    schema: string,
    private readonly userId: string,
  ) {
    this.notes = `${schema}.notes`;
  }

  /** A hidden group note is for someone who wrote all of it. */
  visible(layer: ReadLayer): Sql {
    return (bind) => {
      if (layer.seesHidden) return 'true';
      const me = `${bind(this.userId)}::text`;
      return `(NOT n.hidden OR n.sidecar = ${me} OR coalesce(n.authors -> 'writers' = jsonb_build_array(${me}), false))`;
    };
  }

  /** Those that are listed for these filters. `author` is a user's id, and `sidecar` leaves out their group notes. */
  matching(layer: ReadLayer, { path, author, tag, q, sidecar }: NoteFilters & { sidecar?: string }): Sql {
    return (bind) => {
      const all = [
        'NOT (n.binned OR n.spare)',
        this.visible(layer)(bind),
        ...wordConditions({ q, tag }, bind),
      ];
      if (author !== undefined) {
        const id = bind(author);
        all.push(
          `n.sidecar IN (${id}, '${COMMONS}') AND (n.sidecar = ${id} OR n.authors -> 'writers' ? ${id})`,
        );
      }
      if (sidecar) all.push(`n.sidecar = ${bind(sidecar)}`);
      if (path) all.push(this.onPage(bind(asKey(pageOf({ work: layer.work, path })))));
      return all.join(' AND ');
    };
  }

  async select(
    layer: ReadLayer,
    { where, test, order = 'first_version', limit, bytes }: Selection,
  ): Promise<Row[]> {
    return this.query<Row>(
      layer,
      (bind) => `
        SELECT sidecar, id AS key, version::float8, first_version::float8 AS "firstVersion", authors,
          (extract(epoch FROM added_at) * 1000)::float8 AS "addedAt", (binned IS NOT false OR spare) AS "isBinned",
          keeper_id IS NOT NULL AND NOT spare AS "isAdopted",
          hidden AS "isHidden", ${this.visible(layer)(bind)} AS "isVisible", "isOver",
          (${test?.(bind) ?? 'true'}) IS true AS "isMatch", CASE WHEN NOT "isOver" THEN annotation END AS annotation
        FROM (
          SELECT *, (coalesce(sum(octet_length(annotation)) OVER earlier, 0) >= ${bind(bytes)}::bigint) IS true AS "isOver"
          FROM (
            SELECT * FROM ${this.notes} n WHERE layer_id = $1 AND ${where(bind)} ORDER BY ${order} LIMIT ${bind(limit)}
          ) n WINDOW earlier AS (ORDER BY ${order} ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW)
        ) n ORDER BY ${order}`,
    );
  }

  /** As `select`, where most rows pass. With no statistics of a new layer, the planner would sort all of it. */
  walk(layer: ReadLayer, selection: Selection): Promise<Row[]> {
    return this.without(['sort'], () => this.select(layer, selection));
  }

  /** As `select`, by words or author. The planner cannot tell a rare word from a common one, and would walk for both. */
  async search(layer: ReadLayer, selection: Selection): Promise<Row[]> {
    const found = await this.without(['indexscan', 'seqscan'], () =>
      this.query<{ version: number }>(
        layer,
        (bind) =>
          `SELECT version::float8 FROM ${this.notes} n WHERE layer_id = $1 AND ${selection.where(bind)} LIMIT ${MANY}`,
      ),
    );
    if (found.length === MANY) return this.walk(layer, selection);
    const where: Sql = (bind) => `version = ANY (${bind(found.map(({ version }) => version))})`;
    return this.without(['indexscan', 'seqscan'], () => this.select(layer, { ...selection, where }));
  }

  /** This alone costs as much as all that it counts. */
  async count(layer: ReadLayer, where: Sql): Promise<number> {
    const [row] = await this.query<{ count: number }>(
      layer,
      (bind) => `SELECT count(*)::int FROM ${this.notes} n WHERE layer_id = $1 AND ${where(bind)}`,
    );
    return row!.count;
  }

  /** The note at the top of each one's thread, if it is a reply to a note that exists. */
  async rootsOf(layer: ReadLayer, rows: Row[]): Promise<Map<number, Row>> {
    const tops = await this.query<{ reply: number; root: number }>(
      layer,
      (bind) => `
        SELECT r.version::float8 AS reply, top.version::float8 AS root FROM ${this.notes} r CROSS JOIN LATERAL (
          WITH RECURSIVE up AS (
            SELECT r.version, r.parent_sidecar, r.parent_id, 0 AS depth
            UNION ALL
            SELECT p.version, p.parent_sidecar, p.parent_id, depth + 1 FROM up JOIN ${this.notes} p
              ON (p.layer_id, p.sidecar, p.id) = ($1, up.parent_sidecar, up.parent_id)
            WHERE p.digest IS NOT NULL AND depth < ${DEEPEST}
          ) CYCLE version SET is_loop USING way
          SELECT * FROM up WHERE depth > 0 AND NOT is_loop ORDER BY depth DESC LIMIT 1
        ) top
        WHERE r.layer_id = $1 AND r.version = ANY (${bind(rows.map(({ version }) => version))})`,
    );
    const roots = await this.select(layer, {
      where: (bind) => `version = ANY (${bind(tops.map(({ root }) => root))})`,
    });
    return new Map(tops.map(({ reply, root }) => [reply, roots.find(({ version }) => version === root)!]));
  }

  /** One more than the highest `turn` in the thread under this note. */
  async nextTurn(layer: ReadLayer, root: Row): Promise<number> {
    const [row] = await this.query<{ turn: number }>(
      layer,
      (bind) => `${this.threads(`version = ${bind(root.version)}`)}
        SELECT greatest(count(*) - 1, max(turn) + 1) AS turn
        FROM thread JOIN ${this.notes} USING (sidecar, id) WHERE layer_id = $1`,
    );
    return row!.turn;
  }

  /** Joins what a row lacks: people's names, and the place of a reply's thread. */
  async notesOf(layer: ReadLayer, rows: Row[]): Promise<Note[]> {
    if (rows.length === 0) return [];
    const annotations = rows.map(annotationIn);
    const replies = rows.filter((_, at) => annotations[at]!.replyTo);
    const roots = replies.length > 0 ? await this.rootsOf(layer, replies) : undefined;
    const parents = replies.length > 0 ? await this.parentsOf(layer, replies) : undefined;
    // Once for each thread, as its first note may be large.
    const places = new Map<Row | undefined, Note['threadPage']>(
      [...new Set(roots?.values())].map((root) => [root, placeOfThread(root)]),
    );
    const people = rows.flatMap(({ sidecar, authors }) =>
      [sidecar, authors?.startedBy, authors?.writers].flat(),
    );
    const users = await this.client.query<{ id: string; username: string }>(
      'SELECT id, username FROM users WHERE id = ANY ($1)',
      [[...new Set(people)]],
    );
    const names = new Map(users.rows.map(({ id, username }) => [id, username]));
    return rows.map(({ sidecar, key, version, authors, isHidden }, at) => ({
      layer: { id: layer.id, title: layer.title, work: layer.work },
      ...{ sidecar, key, isHidden, author: names.get(sidecar) },
      authors: authors ? nameAuthors(authors, (id) => names.get(id)) : undefined,
      // Nothing is imported into the commons, so there it could only put a false name on a note.
      annotation: authors ? { ...annotations[at]!, imported: undefined } : annotations[at]!,
      parent: parents?.get(version),
      threadPage: movedThread(annotations[at]!, places.get(roots?.get(version))),
    }));
  }

  /** The note that is listed for each one's parent. An imported reply may name that by its id in files, or name a copy. */
  private async parentsOf(layer: ReadLayer, rows: Row[]): Promise<Map<number, Note['parent']>> {
    const found = await this.query<{ reply: number; sidecar: string; key: string }>(
      layer,
      (bind) => `
        SELECT r.version::float8 AS reply, CASE WHEN p.spare THEN p.keeper_sidecar ELSE p.sidecar END AS sidecar,
          CASE WHEN p.spare THEN p.keeper_id ELSE p.id END AS key
        FROM ${this.notes} r CROSS JOIN LATERAL (
          (SELECT * FROM ${this.notes} WHERE (layer_id, sidecar, id) = ($1, r.parent_sidecar, r.parent_id))
          UNION ALL
          (SELECT * FROM ${this.notes} WHERE (origin, layer_id) = (r.parent_id, $1) AND r.parent_sidecar = '${NO_SIDECAR}'
           ORDER BY keeper_id IS NOT NULL, binned, imported, first_version LIMIT 1)
        ) p
        WHERE r.layer_id = $1 AND r.version = ANY (${bind(rows.map(({ version }) => version))})`,
    );
    return new Map(found.map(({ reply, ...parent }) => [reply, parent]));
  }

  /** A reply is on the page of its thread, whichever it names itself. */
  private onPage(page: string): string {
    const starts = `(page = ${page} OR link_page = ${page}) AND NOT EXISTS (
      SELECT FROM ${this.notes} p
      WHERE (p.layer_id, p.sidecar, p.id) = ($1, top.parent_sidecar, top.parent_id) AND p.digest IS NOT NULL)`;
    return `n.version = ANY (ARRAY(${this.threads(starts)} SELECT version FROM thread))`;
  }

  private threads(starts: string): string {
    return `WITH RECURSIVE thread AS (
      SELECT sidecar, id, version FROM ${this.notes} top WHERE layer_id = $1 AND ${starts}
      UNION
      SELECT r.* FROM thread t CROSS JOIN LATERAL (
        SELECT sidecar, id, version FROM ${this.notes}
        WHERE (layer_id, parent_sidecar, parent_id) = ($1, t.sidecar, t.id) OFFSET 0
      ) r)`;
  }

  private async without<T>(plans: string[], work: () => Promise<T>): Promise<T> {
    const set = (value: string): Promise<unknown> =>
      this.client.query(plans.map((plan) => `SET LOCAL enable_${plan} = ${value}`).join(';'));
    await set('off');
    const result = await work();
    await set('on');
    return result;
  }

  /** `$1` is the layer's id. */
  async query<Result extends object>(layer: ReadLayer, sql: Sql): Promise<Result[]> {
    const values: unknown[] = [layer.id];
    const text = sql((value) => `$${values.push(value)}`);
    return (await this.client.query<Result>(text, values)).rows;
  }
}

function annotationIn(row: Row): Annotation {
  const annotation = JSON.parse(row.annotation!) as Annotation;
  return row.isAdopted ? asAdopted(annotation) : annotation;
}

function placeOfThread(root: Row): Note['threadPage'] {
  const { work, path, title } = placeOf(annotationIn(root));
  return { work, path, title: root.isVisible && !root.isBinned ? title : undefined };
}

const movedThread = (reply: Annotation, thread: Note['threadPage']): Note['threadPage'] =>
  thread && pageOf(thread) !== pageOf(placeOf(reply)) ? thread : undefined;
