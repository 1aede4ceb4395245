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
  /** A moderator's removal must go through, however full its author has made their storage. */
  ignoresQuota?: boolean;
}

type Quotas = Pick<Settings['limits'], 'storageBytesPerUser' | 'sidecarBytes'>;

/** Commits the writes together. Gives each its number in its layer's log, or a negative one for `refusalOf`. */
export async function appendWrites(
  pool: Database['pool'],
  writes: Write[],
  { storageBytesPerUser, sidecarBytes }: Quotas,
): Promise<number[]> {
  const { rows } = await pool.query<{ outcomes: string[] }>(
    'SELECT append_sidecar_updates($1, $2, $3, $4, $5, $6, $7, $8, $9) AS outcomes',
    [
      writes.map((write) => write.epoch),
      writes.map((write) => write.layerId),
      writes.map((write) => write.sidecar),
      writes.map((write) => write.userId),
      numbers(writes.map((write) => (write.ignoresQuota ? Infinity : write.deletes ? DELETION_HEADROOM : 1))),
      numbers(writes.map((write) => write.update.length)),
      Buffer.concat(writes.map((write) => write.update)),
      storageBytesPerUser,
      sidecarBytes,
    ],
  );
  return rows[0]!.outcomes.map(Number);
}

/** An array literal. The driver would quote and escape each element. */
const numbers = (values: number[]): string => `{${values.join()}}`;
