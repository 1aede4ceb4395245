import type { Staged } from '@postil/server/platform';

/** A restore does not change where backups go. The one that was being made when this row was saved is no longer wanted. */
export async function restoreBackupState({ client, live, isSameInstallation }: Staged): Promise<void> {
  await client.query(
    isSameInstallation
      ? `DELETE FROM backup_state; INSERT INTO backup_state SELECT * FROM ${live}.backup_state`
      : 'UPDATE backup_state SET answered = asked, tried_at = now(), made_at = NULL, error = NULL, tag = DEFAULT',
  );
}
