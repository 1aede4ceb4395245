import type { Database } from '../database/database';

const RELEASE = `
  UPDATE bullmq.job SET locked_until_ms = 0, stalled_marked = true WHERE state = 'active';
  DELETE FROM bullmq.meta WHERE field = 'stalled-check'`;

/**
 * Marks every running job as stalled. Call it only when no worker can be alive. BullMQ would wait for the locks to
 * lapse by the clock, which the power cut that ended the jobs may have put back by years.
 */
export async function releaseAbandonedJobs({ pool }: Database): Promise<void> {
  // A first start has no such tables, and a full disk must not stop one.
  await pool.query(RELEASE).catch(() => {});
}
