import { makeStagedModerators, type StagedMember } from '@postil/server/layers';
import type { Staged } from '@postil/server/platform';

/** A class whose teachers have all been removed since the backup gets those of today whose accounts it has. */
export async function restoreClasses(staged: Staged): Promise<void> {
  const { client, live } = staged;
  const { rows } = await client.query<StagedMember>(`
    WITH added AS (
      INSERT INTO class_members (class_id, user_id, role, name)
      SELECT class_id, user_id, 'teacher', name FROM ${live}.class_members
      WHERE role = 'teacher' AND user_id IN (SELECT id FROM users) AND class_id IN (
        SELECT id FROM classes EXCEPT SELECT class_id FROM class_members WHERE role = 'teacher'
      )
      ON CONFLICT (class_id, user_id) DO UPDATE SET role = 'teacher', in_care = false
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
