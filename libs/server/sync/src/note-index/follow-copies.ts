import { type Annotation, findCopies } from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import type pg from 'pg';

interface Row {
  sidecar: string;
  id: string;
  owner: string | null;
  annotation: string;
  hidden: boolean;
}

/** A copy goes with its keeper, so it is looked at again when the keeper changes, or loses its origin. */
const related = (schema: string): string => `
  WITH changed AS (
    SELECT sidecar, id, origin FROM ${schema}.notes WHERE layer_id = $1 AND version > $2
      AND EXISTS (SELECT FROM ${schema}.notes WHERE layer_id = $1 AND (imported OR keeper_id IS NOT NULL))
  ), origins AS (
    SELECT origin FROM changed
    UNION
    SELECT kept.origin FROM changed c CROSS JOIN LATERAL (
      SELECT origin FROM ${schema}.notes WHERE (layer_id, keeper_sidecar, keeper_id) = ($1, c.sidecar, c.id) OFFSET 0
    ) kept
  )
  SELECT n.sidecar, n.id, n.annotation, n.hidden, (SELECT username FROM users WHERE id = n.sidecar) AS owner
  FROM origins o CROSS JOIN LATERAL (
    SELECT * FROM ${schema}.notes WHERE (origin, layer_id) = (o.origin, $1) AND sidecar <> '${COMMONS}' OFFSET 0
  ) n
  WHERE (
    SELECT (count(*) > 1 AND bool_or(imported)) OR bool_or(keeper_id IS NOT NULL)
    FROM ${schema}.notes WHERE (origin, layer_id) = (o.origin, $1)
  )`;

/** Marks the copies that the changes after version `since` bear on. Returns the last version that it gave. */
export async function followCopies(
  client: pg.ClientBase,
  schema: string,
  layerId: string,
  since: number,
  version: number,
): Promise<number> {
  if (version === since) return version;
  const { rows } = await client.query<Row>(related(schema), [layerId, since]);
  if (rows.length === 0) return version;
  const entries = rows.map((row) => ({ ...row, annotation: JSON.parse(row.annotation) as Annotation }));
  const owners = new Map(rows.map(({ sidecar, owner }) => [sidecar, owner ?? undefined]));
  const { spares, adopted } = findCopies(entries, (sidecar) => owners.get(sidecar));
  const marks = entries.map((entry) => {
    const spare = spares.get(entry);
    const keeper = spare ?? adopted.get(entry);
    const isWithdrawn = spare !== undefined && (spare.hidden || spare.annotation.deleted);
    return [entry.sidecar, entry.id, keeper?.sidecar, keeper?.id, spare !== undefined, isWithdrawn];
  });
  const { rowCount } = await client.query(
    `WITH changed AS (
       SELECT *, row_number() OVER () AS rank
       FROM unnest($3::text[], $4::text[], $5::text[], $6::text[], $7::boolean[], $8::boolean[])
         m (sidecar, id, keeper_sidecar, keeper_id, spare, withdrawn)
       WHERE (
         SELECT (keeper_sidecar, keeper_id, spare, withdrawn) IS DISTINCT FROM (m.keeper_sidecar, m.keeper_id, m.spare, m.withdrawn)
         FROM ${schema}.notes WHERE (layer_id, sidecar, id) = ($1, m.sidecar, m.id)
       )
     )
     UPDATE ${schema}.notes n SET (keeper_sidecar, keeper_id, spare, withdrawn, version, changed_at) =
       (c.keeper_sidecar, c.keeper_id, c.spare, c.withdrawn, $2::bigint + rank, now())
     FROM changed c WHERE (n.layer_id, n.sidecar, n.id) = ($1, c.sidecar, c.id)`,
    [layerId, version, ...marks[0]!.map((_, column) => marks.map((mark) => mark[column] ?? null))],
  );
  return version + rowCount!;
}
