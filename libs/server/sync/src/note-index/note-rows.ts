import { createHash } from 'node:crypto';
import { type NoteAuthors, type NoteRecord, pagesOf } from '@postil/annotations';
import type pg from 'pg';
import { asKey } from './schema';

/** What a record gives to a row of `notes`, with each column's type. */
const COLUMNS = {
  sidecar: 'text',
  id: 'text',
  id_json: 'text',
  annotation: 'text',
  digest: 'text',
  binned: 'boolean',
  page: 'text',
  link_page: 'text',
  parent_sidecar: 'text',
  parent_id: 'text',
  imported: 'boolean',
  authors: 'jsonb',
};
type Column = keyof typeof COLUMNS;
const NAMES = Object.keys(COLUMNS) as Column[];

export type NoteRow = Partial<Record<Column, string | boolean>> & { sidecar: string; id: string };

export function rowOf({ sidecar, id, annotation }: NoteRecord, authors?: NoteAuthors): NoteRow {
  const tombstone = { sidecar, id: asKey(id), id_json: JSON.stringify(id) };
  if (!annotation) return tombstone;
  const [json, written] = [JSON.stringify(annotation), authors && JSON.stringify(authors)];
  const [page, link_page] = pagesOf(annotation).map(asKey);
  const { replyTo } = annotation;
  return {
    ...tombstone,
    annotation: json,
    digest: createHash('sha256').update(`${json}${written}`).digest('base64url').slice(0, 22),
    binned: annotation.deleted,
    page,
    link_page,
    parent_sidecar: replyTo && asKey(replyTo.sidecar),
    parent_id: replyTo && asKey(replyTo.id),
    imported: annotation.imported !== undefined,
    authors: written,
  };
}

const ROWS_AT_ONCE = 2000;

/** Gives each row that differs from the stored one a version after `version`. Returns the last that it gave. */
export async function writeRows(
  client: pg.ClientBase,
  schema: string,
  layerId: string,
  version: number,
  rows: NoteRow[],
): Promise<number> {
  // A device stores and counts notes by page, so those of one page should reach it together.
  rows.sort((a, b) => (a.page === b.page ? 0 : (a.page ?? '') < (b.page ?? '') ? -1 : 1));
  const arrays = NAMES.map((name, at) => `$${at + 3}::${COLUMNS[name]}[]`);
  const text = `
    INSERT INTO ${schema}.notes (layer_id, version, hidden, ${NAMES})
    SELECT $1, $2::bigint + row_number() OVER (),
      EXISTS (SELECT FROM hidden_annotations WHERE (layer_id, sidecar, annotation_id) = ($1, new.sidecar, new.id)),
      new.*
    FROM unnest(${arrays}) new (${NAMES})
    WHERE new.digest IS DISTINCT FROM
      (SELECT digest FROM ${schema}.notes WHERE (layer_id, sidecar, id) = ($1, new.sidecar, new.id))
    ON CONFLICT (layer_id, sidecar, id) DO UPDATE
    SET (version, ${NAMES}) = (excluded.version, ${NAMES.map((name) => `excluded.${name}`)})`;
  for (let at = 0; at < rows.length; at += ROWS_AT_ONCE) {
    const some = rows.slice(at, at + ROWS_AT_ONCE);
    const values = NAMES.map((name) => some.map((row) => row[name] ?? null));
    version += (await client.query(text, [layerId, version, ...values])).rowCount!;
  }
  return version;
}
