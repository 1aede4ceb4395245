import { COMMONS } from '@postil/sync-protocol';
import type pg from 'pg';
import type { SidecarNews } from './followed-sidecars';
import { asKey } from './schema';

/** Records which notes their authors deleted for good. Returns the origins for which that has changed. */
export async function followPurges(
  client: pg.ClientBase,
  schema: string,
  layerId: string,
  news: SidecarNews[],
): Promise<string[]> {
  const purging = news.filter(
    ({ name, isWhole, records }) =>
      name !== COMMONS && (isWhole || records.some(({ annotation }) => !annotation)),
  );
  if (purging.length === 0) return [];
  const pairs = purging.flatMap(({ name, sidecar }) =>
    sidecar.purgedOrigins().map((origin) => [name, asKey(origin)]),
  );
  const { rows } = await client.query<{ origin: string }>(
    `WITH wanted AS (
       SELECT * FROM unnest($3::text[], $4::text[]) w (sidecar, origin)
     ), dropped AS (
       DELETE FROM ${schema}.purged WHERE layer_id = $1 AND (origin, sidecar) IN (
         SELECT origin, sidecar FROM ${schema}.purged WHERE layer_id = $1 AND sidecar = ANY ($2)
         EXCEPT SELECT origin, sidecar FROM wanted
       ) RETURNING origin
     ), added AS (
       INSERT INTO ${schema}.purged SELECT $1, sidecar, origin FROM wanted ON CONFLICT DO NOTHING RETURNING origin
     )
     TABLE dropped UNION TABLE added`,
    [
      layerId,
      purging.map(({ name }) => name),
      pairs.map(([name]) => name),
      pairs.map(([, origin]) => origin),
    ],
  );
  return rows.map(({ origin }) => origin);
}
