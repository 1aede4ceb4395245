export { type Actor, AuditLog } from './audit-log';
export { AuditApiModule, AuditModule } from './audit.module';
export { restoreAudit } from './restore-audit';
