import type { NoteAuthors } from '@postil/annotations';

// The queries of a layer's export. In each, $1 is the layer. `OFFSET 0` and `LIMIT 1` keep a lookup on its index: a
// table that was only just built has no statistics to plan by.

/** A note as a file names it. */
export interface Named {
  sidecar: string;
  id: string;
  origin: string;
  /** No other note in the file has a better claim to its origin as an id. */
  is_first: boolean;
}

export interface ExportRow extends Named {
  annotation: string;
  authors: NoteAuthors | null;
  is_adopted: boolean;
  /** Only if it is in the file. */
  parent: (Named & { id_json: string }) | null;
  /** Of a parent that is not in the file. */
  parent_origin: string | null;
  thread_page: string;
}

/** A moderator who hid one of a person's equal copies meant them all. */
const isExported = (schema: string, n: string): string => `(
  NOT (${n}.binned OR ${n}.hidden OR ${n}.spare) AND (NOT ${n}.imported OR (
    SELECT true FROM ${schema}.notes twin
    WHERE (twin.layer_id, twin.keeper_sidecar, twin.keeper_id) = ($1, ${n}.sidecar, ${n}.id)
      AND twin.sidecar = ${n}.sidecar AND twin.hidden LIMIT 1
  ) IS NULL))`;

const claimOf = (n: string): string => `(${n}.imported, ${n}.sidecar, ${n}.id)`;

const isFirst = (schema: string, n: string): string => `(${n}.keeper_id IS NULL AND (
  SELECT true FROM ${schema}.notes rival
  WHERE (rival.origin, rival.layer_id) = (${n}.origin, $1) AND rival.keeper_id IS NULL
    AND ${claimOf('rival')} < ${claimOf(n)} AND ${isExported(schema, 'rival')} LIMIT 1
) IS NULL)`;

export const countQuery = (schema: string): string =>
  `SELECT count(*)::int AS total FROM ${schema}.notes n WHERE layer_id = $1 AND ${isExported(schema, 'n')}`;

/** A note that is still in the layer speaks for its origin. */
export const binnedQuery = (schema: string): string =>
  `SELECT sidecar, annotation FROM ${schema}.notes n
   WHERE layer_id = $1 AND binned AND NOT hidden AND keeper_id IS NULL AND (
     SELECT true FROM ${schema}.notes rival
     WHERE (rival.origin, rival.layer_id) = (n.origin, $1) AND rival.keeper_id IS NULL AND NOT rival.binned LIMIT 1
   ) IS NULL`;

export const OWNERS_QUERY = `SELECT id, username FROM users WHERE id IN (SELECT user_id FROM memberships WHERE layer_id = $1)`;

/** Sidecars come in the order in which they began, and their notes in the order in which they were made. */
export const notesQuery = (schema: string, order: 'written' | 'by page'): string => `
  SELECT n.sidecar, n.id, n.origin, n.annotation, n.authors, ${isFirst(schema, 'n')} AS is_first,
    n.keeper_id IS NOT NULL AS is_adopted, parent.named AS parent, answered.origin AS parent_origin,
    coalesce(parent.page, n.page) AS thread_page
  FROM (
    SELECT sidecar, (SELECT min(seq) FROM sidecar_updates WHERE layer_id = $1 AND sidecar = known.sidecar) AS began
    FROM (SELECT DISTINCT sidecar FROM ${schema}.notes WHERE layer_id = $1) known ORDER BY began, sidecar
  ) s
  CROSS JOIN LATERAL (
    SELECT * FROM ${schema}.notes n WHERE (layer_id, sidecar) = ($1, s.sidecar) AND ${isExported(schema, 'n')} OFFSET 0
  ) n
  LEFT JOIN LATERAL (
    (SELECT * FROM ${schema}.notes WHERE (layer_id, sidecar, id) = ($1, n.parent_sidecar, n.parent_id) AND n.parent_sidecar <> '')
    UNION ALL
    (SELECT * FROM ${schema}.notes p WHERE (origin, layer_id) = (n.parent_id, $1) AND n.parent_sidecar = ''
     ORDER BY keeper_id IS NOT NULL, binned, ${claimOf('p')} LIMIT 1)
  ) answered ON true
  LEFT JOIN LATERAL (
    SELECT p.page, json_build_object(
      'sidecar', p.sidecar, 'id', p.id, 'id_json', p.id_json, 'origin', p.origin, 'is_first', ${isFirst(schema, 'p')}
    ) AS named
    FROM ${schema}.notes p
    WHERE p.layer_id = $1 AND ${isExported(schema, 'p')}
      AND p.sidecar = CASE WHEN answered.spare THEN answered.keeper_sidecar ELSE answered.sidecar END
      AND p.id = CASE WHEN answered.spare THEN answered.keeper_id ELSE answered.id END
    LIMIT 1
  ) parent ON true
  ORDER BY ${order === 'by page' ? 'coalesce(parent.page, n.page) COLLATE "C",' : ''} s.began, s.sidecar, n.ordinal`;
