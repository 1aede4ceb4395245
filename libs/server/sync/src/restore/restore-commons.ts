import { creditAll, type Senders } from '@postil/annotations';
import { removedBefore, type Staged } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import { chargeRevisions } from '../commons/revision-rows';
import { holdsAll, logCoverage } from '../updates/coverage';
import { appendRows, type LogRow, soundRows } from './staged-log';

interface History {
  reviewedSeq: number;
  senders: Senders;
  waitingFrom: string;
  earlierWriters: string[];
}

const NO_HISTORY: History = { reviewedSeq: 0, senders: {}, waitingFrom: '', earlierWriters: [] };

/**
 * Joins the backup's group notes with today's. Devices would hand today's back in any case, but not who made each
 * change, nor the texts in between.
 */
export async function restoreCommons(staged: Staged): Promise<void> {
  const { client, live } = staged;
  const isErased = `layer_id IN (SELECT layer_id FROM removed_sidecars WHERE sidecar = '${COMMONS}')`;
  // A standby's commons is from before an erasure that only the backup knows of.
  const isOutdated = removedBefore('removed_sidecars', 'layer_id', `'${COMMONS}'`);
  const { rows: layers } = await client.query<{ id: string; isErased: boolean }>(
    `SELECT layer_id AS id, ${isErased} AS "isErased" FROM (
       SELECT layer_id FROM ${live}.commons_histories
       UNION SELECT layer_id FROM ${live}.sidecar_usage WHERE sidecar = '${COMMONS}'
     ) today WHERE layer_id IN (SELECT id FROM layers) AND NOT ${isOutdated}`,
  );
  for (const { id, isErased } of layers) await joinLogs(staged, id, isErased);

  const isKept = `layer_id IN (SELECT id FROM layers) AND NOT ${isErased} AND NOT ${isOutdated}`;
  await client.query(`
    INSERT INTO sidecar_usage AS u SELECT * FROM ${live}.sidecar_usage WHERE sidecar = '${COMMONS}' AND ${isKept}
      ON CONFLICT (layer_id, sidecar, user_id) DO UPDATE
      SET bytes = greatest(u.bytes, excluded.bytes), loose_rows = u.loose_rows + excluded.loose_rows + 1;
    INSERT INTO note_revisions SELECT * FROM ${live}.note_revisions WHERE ${isKept} ON CONFLICT DO NOTHING;
    DELETE FROM note_revisions WHERE ${isErased}`);
  for (const { id } of layers) await chargeRevisions(client, id);
}

/** All that either side has reviewed comes first, so that no change is judged twice, and none is passed over. */
async function joinLogs(staged: Staged, layerId: string, isErased: boolean): Promise<void> {
  const address = { layerId, sidecar: COMMONS };
  const [today, backup] = [await read(staged, `${staged.live}.`, layerId), await read(staged, '', layerId)];
  const judged = logCoverage(today.reviewed.map(({ update }) => update));
  const isNews = ({ update }: LogRow): boolean => !holdsAll(judged, logCoverage([update]));
  const append = (rows: LogRow[]): Promise<number> => appendRows(staged, address, isErased ? [] : rows);

  await staged.client.query('DELETE FROM sidecar_updates WHERE layer_id = $1 AND sidecar = $2', [
    layerId,
    COMMONS,
  ]);
  const reviewedSeq = await append([...today.reviewed, ...backup.reviewed.filter(isNews)]);
  await append([...backup.unreviewed.filter(isNews), ...today.unreviewed]);
  await staged.client.query(
    `INSERT INTO commons_histories (layer_id, reviewed_seq, senders, waiting_from, earlier_writers)
     VALUES ($1, $2, $3, $4, $5) ON CONFLICT (layer_id) DO UPDATE
     SET reviewed_seq = $2, senders = $3, waiting_from = $4, earlier_writers = $5`,
    [
      layerId,
      reviewedSeq,
      creditAll(today.senders, backup.senders),
      today.waitingFrom || backup.waitingFrom,
      [...new Set([...today.earlierWriters, ...backup.earlierWriters])],
    ],
  );
}

async function read(
  staged: Staged,
  schemaPrefix: string,
  layerId: string,
): Promise<History & { reviewed: LogRow[]; unreviewed: LogRow[] }> {
  const { rows } = await staged.client.query<History>(
    `SELECT reviewed_seq::float8 AS "reviewedSeq", senders, waiting_from AS "waitingFrom", earlier_writers AS "earlierWriters"
     FROM ${schemaPrefix}commons_histories WHERE layer_id = $1`,
    [layerId],
  );
  const history = rows[0] ?? structuredClone(NO_HISTORY);
  const log = await soundRows(staged, `${schemaPrefix}sidecar_updates`, { layerId, sidecar: COMMONS });
  const reviewed = log.filter(({ seq }) => seq <= history.reviewedSeq);
  return { ...history, reviewed, unreviewed: log.slice(reviewed.length) };
}
