import { makeStagedModerators, type StagedMember } from '@postil/server/layers';
import type { Staged } from '@postil/server/platform';

export async function restoreClasses(staged: Staged): Promise<void> {
  await replaceLostTeachers(staged);
  // Leaving a layer is not undone, so someone who has moved to another small group since is now in none.
  await staged.client.query(`
    UPDATE class_members c SET group_id = NULL WHERE EXISTS (
      SELECT FROM class_layers l JOIN memberships m USING (layer_id)
      WHERE l.group_id = c.group_id AND m.user_id = c.user_id AND m.left_at IS NOT NULL)`);
}

/** A class whose teachers have all been removed since the backup gets those of today whose accounts it has. */
async function replaceLostTeachers(staged: Staged): Promise<void> {
  const { client, live } = staged;
  const { rows } = await client.query<StagedMember>(`
    WITH added AS (
      INSERT INTO class_members (class_id, user_id, role, name)
      SELECT class_id, user_id, 'teacher', name FROM ${live}.class_members
      WHERE role = 'teacher' AND user_id IN (SELECT id FROM users) AND class_id IN (
        SELECT id FROM classes EXCEPT SELECT class_id FROM class_members WHERE role = 'teacher'
      )
      ON CONFLICT (class_id, user_id) DO UPDATE SET role = 'teacher', in_care = false, group_id = NULL
      RETURNING class_id, user_id
    ), appointed AS (
      INSERT INTO school_accounts (user_id, role)
      SELECT user_id, 'teacher' FROM ${live}.school_accounts
      WHERE role = 'teacher' AND user_id IN (SELECT user_id FROM added)
      ON CONFLICT (user_id) DO UPDATE SET role = 'teacher'
    )
    SELECT layer_id, user_id FROM added JOIN class_layers USING (class_id)`);
  await makeStagedModerators(staged, rows);
}
