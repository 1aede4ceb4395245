import { Injectable } from '@nestjs/common';
import {
  type Annotation,
  type Assigned,
  assignedPages,
  isAssignedIn,
  pageOf,
  placeOf,
} from '@postil/annotations';
import type { LearnerNotes } from '@postil/api-schema';
import { Turns } from '@postil/heavy-work';
import { Database } from '@postil/server/platform';
import { asKey, Projector } from '@postil/server/sync';
import { COMMONS } from '@postil/sync-protocol';

export interface Total {
  notes: number;
  replies: number;
}

/** What each person has written on one page. */
export interface PageCount {
  page: string;
  pdfPage: number | null;
  writers: Record<string, Total>;
}

interface Found extends Pick<PageCount, 'page' | 'pdfPage'> {
  sidecar: string;
  id: string;
  /** The first note of its thread. */
  root: string;
}

const MOST_LISTED = 500;

/**
 * `counted` has a row for each note and each of its writers, under the page of its thread. $1 is the layer, $2 the
 * names of the pages and $3 their prefixes.
 */
const withCounted = (notes: string): string => `
  WITH RECURSIVE thread AS (
    SELECT sidecar, id, page, pdf_page, version AS root FROM ${notes} top
    WHERE layer_id = $1 AND (page = ANY ($2) OR page ^@ ANY ($3)) AND NOT EXISTS (
      SELECT FROM ${notes} p
      WHERE (p.layer_id, p.sidecar, p.id) = ($1, top.parent_sidecar, top.parent_id) AND p.digest IS NOT NULL OFFSET 0)
    UNION
    SELECT r.sidecar, r.id, t.page, t.pdf_page, t.root FROM thread t CROSS JOIN LATERAL (
      SELECT sidecar, id FROM ${notes}
      WHERE (layer_id, parent_sidecar, parent_id) = ($1, t.sidecar, t.id) OFFSET 0
    ) r
  ), counted AS (
    SELECT t.*, n.id_json, n.first_version, n.parent_id IS NOT NULL AS is_reply, writer
    FROM thread t CROSS JOIN LATERAL (
      SELECT * FROM ${notes} WHERE (layer_id, sidecar, id) = ($1, t.sidecar, t.id) OFFSET 0
    ) n, jsonb_array_elements_text(
      CASE WHEN n.sidecar = '${COMMONS}' THEN n.authors -> 'writers' ELSE jsonb_build_array(n.sidecar) END) writer
    WHERE NOT (n.binned OR n.spare OR n.hidden) AND n.signal IS NULL AND n.kind <> 'bookmark'
  )`;

/** The notes that count for assignments, from the index. It reads only a class's own layers, so never a private note. */
@Injectable()
export class CountedNotes {
  /** Each holds one of the connections that the log needs too. */
  private readonly turns = new Turns({ atOnce: 2, waitingEach: 200 });

  constructor(
    private readonly database: Database,
    private readonly projector: Projector,
  ) {}

  counts(classId: string, readings: Assigned[]): Promise<PageCount[]> {
    return this.query<PageCount>(
      classId,
      readings,
      () => `
        SELECT page, pdf_page AS "pdfPage", json_object_agg(writer, total) AS writers FROM (
          SELECT page, pdf_page, writer, json_build_object(
            'notes', count(*) FILTER (WHERE NOT is_reply), 'replies', count(*) FILTER (WHERE is_reply)) AS total
          FROM counted GROUP BY 1, 2, 3
        ) totals GROUP BY 1, 2`,
    );
  }

  async writtenBy(classId: string, reading: Assigned, userId: string): Promise<LearnerNotes> {
    const { first = 1, last = Infinity } = reading.pages ?? {};
    const found = await this.query<Found>(
      classId,
      [reading],
      (notes) => `
        SELECT sidecar, id_json AS id, page, pdf_page AS "pdfPage",
          (SELECT annotation FROM ${notes} WHERE (layer_id, version) = ($1, root)) AS root
        FROM counted WHERE writer = $4 AND (pdf_page BETWEEN $5 AND $6) IS NOT false
        ORDER BY first_version LIMIT ${MOST_LISTED}`,
      [userId, first, last],
    );
    const { names } = assignedPages(reading);
    const items = found
      .map((note) => ({ ...note, place: placeOf(JSON.parse(note.root) as Annotation) }))
      .sort(
        (a, b) =>
          names.indexOf(pageOf(a.place)) - names.indexOf(pageOf(b.place)) ||
          a.page.localeCompare(b.page, 'en', { numeric: true }) ||
          (a.pdfPage ?? 0) - (b.pdfPage ?? 0) ||
          (a.place.position ?? 0) - (b.place.position ?? 0),
      )
      .map(({ layerId, sidecar, id, place }) => ({
        ...{ layerId, sidecar, path: place.path },
        id: JSON.parse(id) as string,
      }));
    return { items };
  }

  private async query<Row extends object>(
    classId: string,
    readings: Assigned[],
    select: (notes: string) => string,
    values: unknown[] = [],
  ): Promise<(Row & { layerId: string })[]> {
    const layers = await this.database.prisma.layer.findMany({
      where: { class: { classId }, work: { in: readings.map(({ work }) => work) }, log: { isNot: null } },
    });
    const all: (Row & { layerId: string })[][] = [];
    for (const { id: layerId, work } of layers) {
      const pages = readings.filter((reading) => reading.work === work).map(assignedPages);
      const wanted = [
        pages.flatMap(({ names }) => names.map(asKey)),
        pages.flatMap(({ prefixes }) => prefixes),
      ];
      const rows = await this.projector.read(layerId, ({ schema, epoch }) =>
        this.turns.run({ id: classId }, () =>
          this.database.transaction(async (client) => {
            await client.query(
              'SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL jit = off',
            );
            const current = await client.query(`SELECT FROM ${schema}.layers WHERE id = $1 AND epoch = $2`, [
              layerId,
              epoch,
            ]);
            if (!current.rowCount) return undefined;
            const text = withCounted(`${schema}.notes`) + select(`${schema}.notes`);
            return (await client.query<Row>(text, [layerId, ...wanted, ...values])).rows;
          }),
        ),
      );
      all.push(rows.map((row) => ({ ...row, layerId })));
    }
    return all.flat();
  }
}

/** By user, what falls within one assignment. */
export function totalsIn(reading: Assigned, counts: PageCount[]): Map<string, Total> {
  const isAssigned = isAssignedIn(reading);
  const totals = new Map<string, Total>();
  for (const { writers } of counts.filter(({ page, pdfPage }) => isAssigned(page, pdfPage)))
    for (const [userId, { notes, replies }] of Object.entries(writers)) {
      const sum = totals.get(userId) ?? { notes: 0, replies: 0 };
      totals.set(userId, { notes: sum.notes + notes, replies: sum.replies + replies });
    }
  return totals;
}
