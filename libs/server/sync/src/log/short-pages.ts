import type { Database } from '@postil/server/platform';
import type { Change } from '@postil/sync-protocol';
import { unpackLog } from '../updates/packed-log';

const SHORT_ROWS = 256;
const SHORT_BYTES = 64 * 1024;

/** A layer's updates after a number: those of one sidecar, or of all but one. */
export interface LogRange {
  layerId: string;
  after: number;
  except?: string;
  only?: string;
}

export interface Page {
  epoch: string;
  changes: Change[];
  /** Nothing up to this number is left to read. */
  upTo: number;
  isLast: boolean;
}

// Each arm of the union has its own index, and `seq + 0` keeps the second off the first's. Of a range that proves long,
// only the rows' sizes and the first few bytes are read.
const SHORT_PAGES = `
  SELECT (SELECT epoch::text FROM instance),
    coalesce((SELECT head FROM layer_logs WHERE layer_id = w.layer_id), 0)::float8 AS head,
    is_short, CASE WHEN is_short THEN page.sidecars END AS sidecars, CASE WHEN is_short THEN page.sizes END AS sizes,
    CASE WHEN is_short THEN coalesce(page.bytes, '') END AS bytes
  FROM unnest($1::text[], $2::bigint[], $3::text[], $4::text[]) WITH ORDINALITY w (layer_id, after, but, one, position)
  CROSS JOIN LATERAL (
    SELECT count(*) <= ${SHORT_ROWS} AND coalesce(max(total), 0) <= ${SHORT_BYTES} AS is_short,
      json_agg(sidecar) FILTER (WHERE w.one IS NULL) AS sidecars, json_agg(octet_length(data)) AS sizes,
      string_agg(data, '') FILTER (WHERE total <= ${SHORT_BYTES}) AS bytes
    FROM (
      SELECT sidecar, data, sum(octet_length(data)) OVER (ORDER BY seq ROWS UNBOUNDED PRECEDING) AS total
      FROM (
        (SELECT seq, sidecar, data FROM sidecar_updates
         WHERE layer_id = w.layer_id AND seq > w.after AND sidecar <> w.but AND w.one IS NULL
         ORDER BY seq LIMIT ${SHORT_ROWS + 1})
        UNION ALL
        (SELECT seq, sidecar, data FROM sidecar_updates
         WHERE layer_id = w.layer_id AND sidecar = w.one AND seq + 0 > w.after AND w.one <> w.but
         LIMIT ${SHORT_ROWS + 1})
      ) found ORDER BY seq
    ) sized
  ) page
  ORDER BY position`;

interface Row {
  epoch: string;
  head: number;
  is_short: boolean;
  sidecars: string[] | null;
  sizes: number[] | null;
  bytes: Buffer;
}

/** Reads many ranges in one query. Gives each short one whole, and undefined for the others. */
export async function readShortPages(
  pool: Database['pool'],
  ranges: LogRange[],
): Promise<(Page | undefined)[]> {
  const { rows } = await pool.query<Row>(SHORT_PAGES, [
    ranges.map(({ layerId }) => layerId),
    ranges.map(({ after }) => after),
    ranges.map(({ except }) => except ?? ''),
    ranges.map(({ only }) => only),
  ]);
  return rows.map(({ epoch, head, is_short, sidecars, sizes, bytes }, at) => {
    if (!is_short) return undefined;
    const changes = unpackLog({ bytes, sizes: sizes ?? [] }).map((update, row) => ({
      sidecar: ranges[at]!.only ?? sidecars![row]!,
      update,
    }));
    return { epoch, changes, upTo: head, isLast: true };
  });
}
