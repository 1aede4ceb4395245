import type { Database, Settings } from '@postil/server/platform';
import type { LoggedChange } from './layer-message';

/** An update that deletes something may pass the quota by a little, or a full account could never be cleared. */
const DELETION_HEADROOM = 1.1;

export interface Write extends LoggedChange {
  /** The epoch in which the writer last read the log. */
  epoch: string;
  layerId: string;
  userId: string;
  deletes: boolean;
}

type Pool = Database['pool'];
type Quotas = Pick<Settings['limits'], 'storageBytesPerUser' | 'sidecarBytes'>;

/** Commits the writes together. Gives each its number in its layer's log, or a negative one for `refusalOf`. */
export async function appendWrites(pool: Pool, writes: Write[], quotas: Quotas): Promise<number[]> {
  const payload = Buffer.concat(writes.map((write) => write.update));
  return (
    (await appendUnrefused(pool, writes, payload, quotas)) ?? appendJudged(pool, writes, payload, quotas)
  );
}

async function appendUnrefused(
  pool: Pool,
  writes: Write[],
  payload: Buffer,
  { storageBytesPerUser, sidecarBytes }: Quotas,
): Promise<number[] | undefined> {
  const { epoch } = writes[0]!;
  if (writes.some((write) => write.epoch !== epoch)) return undefined;

  // Counted from 1, as SQL does.
  const placeOf = new Map<string, number>();
  const counts: number[] = [];
  const places: number[] = [];
  const ranks: number[] = [];
  const starts: number[] = [];
  let start = 1;
  for (const { layerId, update } of writes) {
    if (!placeOf.has(layerId)) placeOf.set(layerId, counts.push(0));
    const place = placeOf.get(layerId)!;
    places.push(place);
    ranks.push(++counts[place - 1]!);
    starts.push(start);
    start += update.length;
  }

  const { rows } = await pool.query<{ heads: string[] | null }>(
    'SELECT append_unrefused_updates($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) AS heads',
    [
      epoch,
      [...placeOf.keys()],
      numbers(counts),
      numbers(places),
      numbers(ranks),
      writes.map((write) => write.sidecar),
      writes.map((write) => write.userId),
      numbers(starts),
      numbers(writes.map((write) => write.update.length)),
      payload,
      Math.min(storageBytesPerUser, sidecarBytes),
    ],
  );
  const heads = rows[0]!.heads?.map(Number);
  return heads && places.map((place, index) => heads[place - 1]! + ranks[index]!);
}

async function appendJudged(
  pool: Pool,
  writes: Write[],
  payload: Buffer,
  { storageBytesPerUser, sidecarBytes }: Quotas,
): Promise<number[]> {
  const { rows } = await pool.query<{ outcomes: string[] }>(
    'SELECT append_sidecar_updates($1, $2, $3, $4, $5, $6, $7, $8, $9) AS outcomes',
    [
      writes.map((write) => write.epoch),
      writes.map((write) => write.layerId),
      writes.map((write) => write.sidecar),
      writes.map((write) => write.userId),
      numbers(writes.map((write) => (write.deletes ? DELETION_HEADROOM : 1))),
      numbers(writes.map((write) => write.update.length)),
      payload,
      storageBytesPerUser,
      sidecarBytes,
    ],
  );
  return rows[0]!.outcomes.map(Number);
}

/** An array literal. The driver would quote and escape each element. */
const numbers = (values: number[]): string => `{${values.join()}}`;
