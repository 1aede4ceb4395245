import { mentioned, mentionOf, placeOf } from '@postil/annotations';
import { type Note, type NoteRows, type ReadLayer, representationOf } from '@postil/server/notes';
import { COMMONS } from '@postil/sync-protocol';
import { type Arrival, type Content, type InboxSource, startOf } from './arrival';

/** Of the notes that a page's items answer, no more is read than this. */
const PARENT_BYTES = 2e6;

interface Found {
  sidecar: string;
  key: string;
  version: number;
  firstVersion: number;
  addedAt: number;
  changedAt: number;
  bytes: number;
  isReply: boolean;
  isInThread: boolean;
  mentions: string | null;
}

interface Recipient {
  id: string;
  username: string;
}

/** Others' notes that answer the user, follow them in a thread, or may name them. Each way has an index of its own. */
function find(rows: NoteRows, layer: ReadLayer, user: Recipient): Promise<Found[]> {
  const { notes } = rows;
  return rows.query<Found>(layer, (bind) => {
    const me = `${bind(user.id)}::text`;
    const repliesTo = (
      parents: string,
      test = 'true',
    ): string => `SELECT r.version FROM (${parents}) p CROSS JOIN LATERAL (
      SELECT version FROM ${notes} WHERE (layer_id, parent_sidecar, parent_id) = ($1, p.sidecar, p.id) AND ${test} OFFSET 0) r`;
    return `
      WITH replies AS (
        SELECT version FROM ${notes} WHERE layer_id = $1 AND parent_sidecar = ${me} AND parent_id IS NOT NULL
        UNION ${repliesTo(`
          SELECT sidecar, id FROM ${notes} WHERE layer_id = $1 AND sidecar = '${COMMONS}' AND authors -> 'writers' ? ${me}
          UNION ALL SELECT sidecar, id FROM ${notes} WHERE layer_id = $1 AND keeper_id IS NOT NULL AND spare AND keeper_sidecar = ${me}`)}
      ), followers AS (
        ${repliesTo(
          `SELECT parent_sidecar AS sidecar, parent_id AS id, min(turn) AS since FROM ${notes}
           WHERE layer_id = $1 AND sidecar = ${me} AND parent_id IS NOT NULL AND NOT binned AND coalesce(signal, 'me-too') = 'me-too'
           GROUP BY 1, 2`,
          'turn >= p.since',
        )}
      ), naming AS (
        SELECT version FROM ${notes} WHERE layer_id = $1 AND mentions IS NOT NULL AND strpos(mentions, ${bind(mentionOf(user.username))}) > 0
      )
      SELECT sidecar, id AS key, version::float8, first_version::float8 AS "firstVersion", mentions,
        floor(extract(epoch FROM added_at) * 1000)::float8 AS "addedAt",
        floor(extract(epoch FROM changed_at) * 1000)::float8 AS "changedAt", octet_length(annotation) AS bytes,
        version IN (TABLE replies) AS "isReply", version IN (TABLE followers) AS "isInThread"
      FROM ${notes} n
      WHERE layer_id = $1 AND version = ANY (ARRAY(TABLE replies UNION TABLE followers UNION TABLE naming))
        AND sidecar <> ${me} AND signal IS NULL AND NOT (binned OR spare OR hidden)
        AND authors -> 'writers' IS DISTINCT FROM jsonb_build_array(${me})`;
  });
}

async function usernamesIn(rows: NoteRows, layer: ReadLayer): Promise<string[]> {
  const users = await rows.query<{ username: string }>(
    layer,
    () => 'SELECT username FROM memberships JOIN users ON users.id = user_id WHERE layer_id = $1',
  );
  return users.map(({ username }) => username);
}

const saidIn = ({ sidecar, annotation }: Note): { by?: string; text: string } => ({
  by: sidecar === COMMONS ? undefined : sidecar,
  text: startOf(annotation.note),
});

function contentOf(note: Note, parent: Note | undefined, base: string): Content {
  const { work, path, title, archiveId } = {
    archiveId: undefined,
    ...(note.threadPage ?? placeOf(note.annotation)),
  };
  const { quote } = placeOf((parent ?? note).annotation);
  return {
    annotation: representationOf(base, note),
    answers: parent && representationOf(base, parent),
    summary: {
      ...saidIn(note),
      layerId: note.layer.id,
      place: { work, path, title, archiveId },
      quote: quote && { ...quote, exact: startOf(quote.exact) },
      answers: parent && saidIn(parent),
    },
  };
}

/** The replies and mentions in one layer. An item's id is the key that the app has for its note. */
export async function noteSource(rows: NoteRows, layer: ReadLayer, user: Recipient): Promise<InboxSource> {
  const found = await find(rows, layer, user);
  const usernames = found.some(({ mentions }) => mentions) ? await usernamesIn(rows, layer) : [];
  const idOf = ({ sidecar, key }: Pick<Note, 'sidecar' | 'key'>): string => `${layer.id}/${sidecar}/${key}`;
  const arrivals = found.flatMap((row): Arrival[] => {
    const isNamed = row.mentions !== null && mentioned(row.mentions, usernames).has(user.username);
    const reason = row.isReply ? 'reply' : isNamed ? 'mention' : row.isInThread ? 'thread' : undefined;
    // A name may be added to a note long after it was written.
    const at = reason === 'mention' && !row.isInThread ? row.changedAt : row.addedAt;
    const { firstVersion: order, version, bytes } = row;
    return reason ? [{ id: idOf(row), reason, at, order, version, bytes }] : [];
  });

  async function contents(ids: Set<string>, base: string): Promise<[string, Content][]> {
    const versions = found.filter((row) => ids.has(idOf(row))).map(({ version }) => version);
    if (versions.length === 0) return [];
    const notes = await rows.notesOf(
      layer,
      await rows.select(layer, { where: (bind) => `version = ANY (${bind(versions)})` }),
    );
    const wanted = notes.flatMap(({ parent }) => parent ?? []);
    const parentRows = await rows.select(layer, {
      where: (
        bind,
      ) => `(sidecar, id) IN (SELECT * FROM unnest(${bind(wanted.map(({ sidecar }) => sidecar))}::text[],
        ${bind(wanted.map(({ key }) => key))}::text[])) AND ${rows.matching(layer, {})(bind)}`,
      bytes: PARENT_BYTES,
    });
    const shown = await rows.notesOf(
      layer,
      parentRows.filter(({ isOver }) => !isOver),
    );
    const parents = new Map(shown.map((parent) => [idOf(parent), parent]));
    return notes.map((note) => [
      idOf(note),
      contentOf(note, note.parent && parents.get(idOf(note.parent)), base),
    ]);
  }
  return { arrivals, contents };
}
