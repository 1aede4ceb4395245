import { removedBefore, removedSince, type Staged } from '@postil/server/platform';

const JOINED_NAMES = 'SELECT former FROM work_joins UNION SELECT work FROM work_joins';

/**
 * Works that were joined or separated since the backup stay so, and so do their scripts. A join that came back would be
 * too old for retention to wait, and one work's files would be deleted as old editions of the other.
 */
export async function restoreWorks({ client, live, isSameInstallation }: Staged): Promise<void> {
  if (!isSameInstallation) return;
  const { rowCount: changed } = await client.query(`
    INSERT INTO work_joins SELECT * FROM ${live}.work_joins
    WHERE ${removedSince('works_separated', 'former', 'work')} OR NOT ${removedBefore('works_separated', 'former', 'work')}
    ON CONFLICT (former, work) DO UPDATE SET joined_at = excluded.joined_at, subscriptions = excluded.subscriptions
    WHERE work_joins.joined_at IS DISTINCT FROM excluded.joined_at
      AND (excluded.joined_at IS NOT NULL OR ${removedSince('works_separated', 'excluded.former', 'excluded.work')})`);
  // Joining and separating move subscriptions, and hold or release editions.
  if (changed)
    await client.query(`
      DELETE FROM subscriptions WHERE work IN (${JOINED_NAMES});
      INSERT INTO subscriptions SELECT * FROM ${live}.subscriptions
        WHERE work IN (${JOINED_NAMES}) AND catalogue_id IN (SELECT id FROM catalogues) ON CONFLICT DO NOTHING;
      DELETE FROM held_editions WHERE work IN (${JOINED_NAMES});
      INSERT INTO held_editions SELECT * FROM ${live}.held_editions WHERE work IN (${JOINED_NAMES}) ON CONFLICT DO NOTHING`);
  await client.query(`
    INSERT INTO scripted_works SELECT * FROM ${live}.scripted_works
    WHERE NOT ${removedBefore('scripted_works', 'work')} ON CONFLICT DO NOTHING`);
}
