import { restoreAccounts } from '@postil/server/accounts';
import { restoreBackupState } from '@postil/server/backups';
import { restoreClasses } from '@postil/server/classes';
import { restoreHandouts } from '@postil/server/handouts';
import { restoreLayers } from '@postil/server/layers';
import { restoreWorks } from '@postil/server/mirror';
import { removedSince, restoreAudit, type Staged } from '@postil/server/platform';
import { restoreLog } from '@postil/server/sync';

/** Carries into a backup what a restore must not undo. Each step builds on those before it. */
export async function keepTodays(staged: Staged): Promise<void> {
  for (const step of [
    restoreAccounts,
    restoreLayers,
    restoreClasses,
    restoreHandouts,
    restoreLog,
    restoreWorks,
    keepPrivacy,
    restoreBackupState,
    restoreAudit,
  ])
    await step(staged);
}

/** A restore opens no library, sends nothing to a cloud, and brings back no key or reading history that was given up. */
async function keepPrivacy({ client, live, isSameInstallation, predatesRemovals }: Staged): Promise<void> {
  if (!isSameInstallation) return;
  await client.query(`
    UPDATE instance SET library_open = library_open AND (SELECT library_open FROM ${live}.instance);
    DELETE FROM inference_settings;
    INSERT INTO inference_settings SELECT * FROM ${live}.inference_settings;
    UPDATE cloud_consents c SET key = today.key FROM ${live}.cloud_consents today WHERE today.user_id = c.user_id;
    DELETE FROM visits v
    WHERE (${removedSince('history_cleared', 'user_id')} OR (${predatesRemovals} AND user_id IN (SELECT id FROM ${live}.users)))
      AND NOT EXISTS (SELECT FROM ${live}.visits today WHERE (today.user_id, today.page) = (v.user_id, v.page))`);
}
