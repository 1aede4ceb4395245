import type { BeforeSwap } from '@postil/server/platform';

/**
 * A restore must neither revive the token of a lost phone nor sign out the devices that hold what the backup
 * lacks. So an account that exists on both sides keeps today's tokens, and the password that goes with them.
 */
export const keepSignIns: BeforeSwap = async (client, stage) => {
  await client.query(`
    DELETE FROM ${stage}.tokens WHERE user_id IN (SELECT id FROM users);
    INSERT INTO ${stage}.tokens (id, user_id, hash, label, created_at)
      SELECT id, user_id, hash, label, created_at FROM tokens WHERE user_id IN (SELECT id FROM ${stage}.users);
    UPDATE ${stage}.users restored SET password_hash = live.password_hash FROM users live WHERE live.id = restored.id`);
};
