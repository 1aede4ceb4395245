import { removedSince, type Staged } from '@postil/server/platform';

/**
 * A restore must neither revive the token of a lost phone nor sign out the devices that hold what the backup
 * lacks. So an account that exists on both sides keeps today's tokens, and the password that goes with them.
 * An admin who was demoted since stays so, unless that would leave none.
 */
export async function restoreAccounts({ client, live, predatesRemovals }: Staged): Promise<void> {
  await client.query(`
    DELETE FROM pairings;
    DELETE FROM tokens WHERE user_id IN (SELECT id FROM ${live}.users);
    INSERT INTO tokens (id, user_id, hash, label, created_at, scope, used_at)
      SELECT id, user_id, hash, label, created_at, scope, used_at FROM ${live}.tokens WHERE user_id IN (SELECT id FROM users);
    UPDATE users SET password_hash = today.password_hash FROM ${live}.users today WHERE today.id = users.id;
    UPDATE users SET admin = false
      WHERE id NOT IN (SELECT id FROM ${live}.users WHERE admin) AND (
        ${removedSince('admin_demoted', 'id')} OR (${predatesRemovals} AND id IN (SELECT id FROM ${live}.users)));
    UPDATE users SET admin = true
      WHERE id IN (SELECT id FROM ${live}.users WHERE admin) AND NOT EXISTS (SELECT FROM users WHERE admin);
    UPDATE instance SET setup_code = (SELECT setup_code FROM ${live}.instance)`);
}
