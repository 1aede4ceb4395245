import { createHash } from 'node:crypto';
import {
  mentionsIn,
  NO_SIDECAR,
  type NoteAuthors,
  noteKey,
  type NoteRecord,
  originOf,
  pagesOf,
  placeOf,
} from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import type pg from 'pg';
import { wordsOfNote } from './note-words';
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
  pdf_page: 'float8',
  kind: 'text',
  link_page: 'text',
  parent_sidecar: 'text',
  parent_id: 'text',
  turn: 'float8',
  signal: 'text',
  mentions: 'text',
  imported: 'boolean',
  origin: 'text',
  authors: 'jsonb',
  words: 'text',
  changed_at: 'timestamptz',
};
type Column = keyof typeof COLUMNS;
const NAMES = Object.keys(COLUMNS) as Column[];

export type NoteRow = Partial<Record<Column, string | number | boolean>> & { sidecar: string; id: string };

export function rowOf({ sidecar, id, annotation }: NoteRecord, authors?: NoteAuthors): NoteRow {
  const tombstone = { sidecar, id: noteKey(id), id_json: JSON.stringify(id) };
  if (!annotation) return tombstone;
  const [json, written] = [JSON.stringify(annotation), authors && JSON.stringify(authors)];
  const [page, link_page] = pagesOf(annotation).map(asKey);
  const { replyTo } = annotation;
  // Nothing is imported into the commons, so there it could only be a false claim.
  const imported = sidecar === COMMONS ? undefined : annotation.imported;
  return {
    ...tombstone,
    annotation: json,
    digest: createHash('sha256').update(`${json}${written}`).digest('base64url').slice(0, 22),
    binned: annotation.deleted,
    page,
    pdf_page: placeOf(annotation).page,
    kind: annotation.kind,
    link_page,
    // No sidecar has a long name, and two long columns would not fit in one row of a B-tree.
    parent_sidecar: replyTo && (replyTo.sidecar.length > 40 ? '#' : asKey(replyTo.sidecar)),
    parent_id: replyTo && (replyTo.sidecar === NO_SIDECAR ? asKey : noteKey)(replyTo.id),
    turn: annotation.turn,
    signal: annotation.signal,
    mentions: mentionsIn(annotation.note) || undefined,
    imported: imported !== undefined,
    origin: asKey(originOf({ id, imported })),
    authors: written,
    words: annotation.deleted ? undefined : wordsOfNote(annotation),
  };
}

const ROWS_AT_ONCE = 2000;
/** More than one call writes, so a later call's ordinals are higher. */
const ORDINALS_PER_VERSION = 2 ** 20;

/** Gives each row that differs from the stored one a version after `version`. Returns the last that it gave. */
export async function writeRows(
  client: pg.ClientBase,
  schema: string,
  layerId: string,
  version: number,
  rows: NoteRow[],
): Promise<number> {
  const ordinals = new Map(rows.map((row, at) => [row, version * ORDINALS_PER_VERSION + at]));
  // A device stores and counts notes by page, so those of one page should reach it together.
  rows.sort((a, b) => (a.page === b.page ? 0 : (a.page ?? '') < (b.page ?? '') ? -1 : 1));
  const arrays = NAMES.map((name, at) => `$${at + 3}::${COLUMNS[name]}[]`);
  const text = `
    INSERT INTO ${schema}.notes (layer_id, version, first_version, added_at, hidden, ${NAMES}, ordinal)
    SELECT $1, $2::bigint + row_number() OVER (), $2::bigint + row_number() OVER (), new.changed_at,
      EXISTS (SELECT FROM hidden_annotations WHERE (layer_id, sidecar, annotation_id) = ($1, new.sidecar, new.id)),
      new.*
    FROM unnest(${arrays}, $${NAMES.length + 3}::bigint[]) new (${NAMES}, ordinal)
    WHERE new.digest IS DISTINCT FROM
      (SELECT digest FROM ${schema}.notes WHERE (layer_id, sidecar, id) = ($1, new.sidecar, new.id))
    ON CONFLICT (layer_id, sidecar, id) DO UPDATE
    SET (version, ${NAMES}) = (excluded.version, ${NAMES.map((name) => `excluded.${name}`)})`;
  for (let at = 0; at < rows.length; at += ROWS_AT_ONCE) {
    const some = rows.slice(at, at + ROWS_AT_ONCE);
    // Erasing leaves no row in the log to give a time.
    for (const row of some) row.changed_at ??= 'now';
    const values = NAMES.map((name) => some.map((row) => row[name] ?? null));
    version += (await client.query(text, [layerId, version, ...values, some.map((row) => ordinals.get(row))]))
      .rowCount!;
  }
  return version;
}
