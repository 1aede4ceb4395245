export { BackupsApiModule, BackupsWorkerModule } from './backups.module';
export { restoreBackupState } from './restore-backup-state';
export { backupProblems } from './schedule';
