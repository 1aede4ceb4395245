import { HANDOUT_WORK } from '@postil/api-schema';
import { endStagedMemberships, type StagedMember } from '@postil/server/layers';
import type { Staged } from '@postil/server/platform';
import { corrected, type Edition, type HandoutReading } from './follow-handout';

/**
 * A handout that was removed or corrected since the backup may be one that nobody should see, so that is not undone.
 * The removed ones have been left out by now, and assignments follow, as they do when it happens.
 */
export async function restoreHandouts(staged: Staged): Promise<void> {
  const { client, live, isSameInstallation } = staged;
  if (!isSameInstallation) return;
  // After an earlier restore, today's data may lack a handout's layer, and so have no word of who left it.
  const outsiders = await client.query<StagedMember>(`
    SELECT m.layer_id, m.user_id
    FROM handouts h JOIN layers l USING (id) JOIN memberships m ON m.layer_id = l.id
    LEFT JOIN class_layers c ON c.layer_id = l.id
    WHERE m.left_at IS NULL AND coalesce(l.parent_id, c.class_id) IS NOT NULL
      AND NOT EXISTS (SELECT FROM memberships WHERE layer_id = l.parent_id AND user_id = m.user_id AND left_at IS NULL)
      AND NOT EXISTS (SELECT FROM class_members WHERE class_id = c.class_id AND user_id = m.user_id)`);
  await endStagedMemberships(staged, outsiders.rows);

  await restoreAssignments(staged);
  await client.query(`
    DELETE FROM handout_files WHERE handout_id IS NULL OR handout_id IN (
      SELECT id FROM handouts h JOIN ${live}.handouts today USING (id) WHERE today.edition > h.edition);
    UPDATE handouts h SET edition = today.edition
      FROM ${live}.handouts today WHERE today.id = h.id AND today.edition > h.edition;
    WITH corrected AS (
      INSERT INTO handout_files (id, handout_id, uploader_id, file_name, size, summary, created_at)
      SELECT id, handout_id, (SELECT id FROM users WHERE id = uploader_id), file_name, size, summary, created_at
      FROM ${live}.handout_files WHERE handout_id IN (SELECT id FROM handouts EXCEPT SELECT handout_id FROM handout_files)
      RETURNING id
    )
    INSERT INTO handout_pieces (file_id, start, bytes)
    SELECT file_id, start, bytes FROM ${live}.handout_pieces WHERE file_id IN (SELECT id FROM corrected)`);
}

async function restoreAssignments({ client, live }: Staged): Promise<void> {
  await client.query(`
    DELETE FROM assignments a WHERE work ~ '${HANDOUT_WORK.source}' AND work NOT IN (SELECT work FROM handouts)
      AND NOT EXISTS (SELECT FROM assignment_progress WHERE assignment_id = a.id AND feedback_at IS NOT NULL)`);
  const { rows } = await client.query<HandoutReading & { id: string; before: Edition; next: Edition }>(`
    SELECT a.id, path, later_paths AS "laterPaths", former_paths AS "formerPaths", title,
      earlier.summary AS before, today.summary AS next
    FROM assignments a JOIN handouts h USING (work)
    JOIN handout_files earlier ON earlier.handout_id = h.id JOIN ${live}.handout_files today USING (handout_id)
    WHERE h.edition < (SELECT edition FROM ${live}.handouts WHERE id = h.id)`);
  for (const row of rows) {
    const { path, laterPaths, formerPaths, title } = corrected(row, row.before, row.next);
    await client.query(
      'UPDATE assignments SET (path, later_paths, former_paths, title) = ($2, $3, $4, $5) WHERE id = $1',
      [row.id, path, laterPaths, formerPaths, title],
    );
  }
}
