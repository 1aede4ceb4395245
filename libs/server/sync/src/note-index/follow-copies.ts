import { type Annotation, findCopies, isRewritten } from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import type pg from 'pg';

interface Row {
  sidecar: string;
  id: string;
  owner: string | null;
  annotation: string;
  hidden: boolean;
  origin: string;
  /** Who deleted a note of this origin for good, and has no other. A moderator's removal counts even if they have. */
  purgers: { sidecar: string; owner: string }[] | null;
}

/** A copy goes with its keeper, so it is looked at again when the keeper changes, or loses its origin. */
const related = (schema: string): string => `
  WITH changed AS (
    SELECT sidecar, id, origin FROM ${schema}.notes WHERE layer_id = $1 AND version > $2
      AND EXISTS (SELECT FROM ${schema}.notes WHERE layer_id = $1 AND (imported OR keeper_id IS NOT NULL))
  ), origins AS (
    SELECT origin FROM changed
    UNION
    SELECT unnest($3::text[])
    UNION
    SELECT kept.origin FROM changed c CROSS JOIN LATERAL (
      SELECT origin FROM ${schema}.notes WHERE (layer_id, keeper_sidecar, keeper_id) = ($1, c.sidecar, c.id) OFFSET 0
    ) kept
  )
  SELECT n.sidecar, n.id, n.annotation, n.hidden, (SELECT username FROM users WHERE id = n.sidecar) AS owner,
    n.origin, purged.purgers
  FROM origins o CROSS JOIN LATERAL (
    SELECT json_agg(p) AS purgers FROM (
      SELECT sidecar, (SELECT username FROM users WHERE id = sidecar) AS owner FROM ${schema}.purged g
      WHERE (origin, layer_id) = (o.origin, $1) AND (
        NOT EXISTS (SELECT FROM ${schema}.notes WHERE (origin, layer_id, sidecar) = (o.origin, $1, g.sidecar)) OR
        EXISTS (
          SELECT FROM hidden_annotations
          WHERE (layer_id, sidecar) = ($1, g.sidecar) AND removed AND 'urn:postil:' || annotation_id = o.origin
        ))
    ) p
  ) purged CROSS JOIN LATERAL (
    SELECT * FROM ${schema}.notes WHERE (origin, layer_id) = (o.origin, $1) AND sidecar <> '${COMMONS}' OFFSET 0
  ) n
  WHERE (
    SELECT ((count(*) > 1 OR purged.purgers IS NOT NULL) AND bool_or(imported)) OR bool_or(keeper_id IS NOT NULL)
    FROM ${schema}.notes WHERE (origin, layer_id) = (o.origin, $1)
  )`;

/** The sidecar of the author who purged the note that this is an untouched copy of. */
const purgerOf = ({
  purgers,
  annotation,
}: Pick<Row, 'purgers'> & { annotation: Annotation }): string | undefined =>
  isRewritten(annotation)
    ? undefined
    : purgers?.find(({ owner }) => owner === annotation.imported?.creator)?.sidecar;

/** Marks the copies that the changes after version `since`, or purges of these origins, bear on. Returns the last version that it gave. */
export async function followCopies(
  client: pg.ClientBase,
  schema: string,
  layerId: string,
  since: number,
  version: number,
  purged: string[],
): Promise<number> {
  if (version === since && purged.length === 0) return version;
  const { rows } = await client.query<Row>(related(schema), [layerId, since, purged]);
  if (rows.length === 0) return version;
  const entries = rows.map((row) => ({ ...row, annotation: JSON.parse(row.annotation) as Annotation }));
  const owners = new Map(rows.map(({ sidecar, owner }) => [sidecar, owner ?? undefined]));
  const { spares, adopted } = findCopies(entries, (sidecar) => owners.get(sidecar));
  const marks = entries.map((entry) => {
    const purger = purgerOf(entry);
    if (purger) return [entry.sidecar, entry.id, purger, entry.origin, true, true];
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
