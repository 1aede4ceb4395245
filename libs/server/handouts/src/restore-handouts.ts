import type { Staged } from '@postil/server/platform';

/** A handout that was removed or corrected since the backup may be one that nobody should see, so that is not undone. */
export async function restoreHandouts({ client, live, isSameInstallation }: Staged): Promise<void> {
  if (!isSameInstallation) return;
  await client.query(`
    DELETE FROM handouts WHERE id NOT IN (SELECT id FROM ${live}.handouts);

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
