import type { Staged } from '../backup/removals';

/** A restore does not hide who did what since the backup, and is itself on record. */
export async function restoreAudit({ client, live, createdAt, isSameInstallation }: Staged): Promise<void> {
  if (isSameInstallation)
    await client.query(
      `INSERT INTO audit_entries SELECT * FROM ${live}.audit_entries ON CONFLICT DO NOTHING`,
    );
  await client.query(
    `INSERT INTO audit_entries (id, action, subject)
     SELECT setval('audit_entries_id_seq', coalesce(max(id), 0) + 1), $1, $2 FROM audit_entries`,
    [isSameInstallation ? 'backup.restore' : 'backup.restore-new', createdAt],
  );
}
