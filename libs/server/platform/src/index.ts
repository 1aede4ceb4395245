export { type Actor, AuditLog } from './audit/audit-log';
export { restoreAudit } from './audit/restore-audit';
export { withConnection } from './database/connect';
export { Database, type Transaction } from './database/database';
export { isDatabaseDown, isDatabaseFull, isDeadlock, isDuplicate } from './database/database-errors';
export { openDatabase } from './database/open-database';
export { RateLimits, type RateRule } from './database/rate-limits';
export { readWorkNames } from './database/work-names';
export { withDeadline } from './deadline';
export { attempt, type Finding } from './doctor/finding';
export { examineServer } from './doctor/examine-server';
export { DomainError, type DomainErrorKind } from '@postil/heavy-work';
export type { Prisma } from './generated/client';
export { Hooks } from './hooks';
export {
  Allow,
  Caller,
  Gatekeeper,
  type Identify,
  type Identity,
  type ClassPermission,
  type LayerPermission,
  type SignedInPermission,
  READ_ONLY,
  Reader,
} from './http/access';
export { Addresses } from './http/addresses';
export { attachment, bearerToken } from './http/headers';
export { BytesBody, FileBody, type Upload } from './http/body.interceptor';
export { acceptedEncoding, compress, type Encoding } from './http/compression';
export { LibraryAccess } from './http/library-access';
export { sendEvents, whileWanted } from './http/event-stream';
export { Origins } from './http/origins';
export { ProblemFilter, sendRefusal, statusOf } from './http/problem.filter';
export { RequestedBy, requesterOf } from './http/requester';
export { Returns } from './http/schemas';
export { sendStream } from './http/send-stream';
export { Spool } from './http/spool';
export { HttpsListener } from './https/https-listener';
export { version } from './installation';
export { Jobs, watchJob } from './jobs/jobs';
export { Queues } from './jobs/queues';
export { AccessEvents, type AccessEvent } from './messaging/access-events';
export { Bus } from './messaging/bus';
export { Log } from './observability/log';
export { Metrics } from './observability/metrics';
export { Readiness } from './observability/readiness';
export { fingerprint, sameSecret } from './secrets';
export { startServer, type RoleDefinition, type RunningServer } from './server';
export { Settings, type Flags } from './settings/settings';
export { cannot } from './system-error';
export { OtherAddresses, WebAppModule } from './web/web-app';
export { backUp } from './backup/back-up';
export { removedBefore, removedSince, type Staged } from './backup/removals';
export { restore, verifyBackup } from './backup/restore';
export { clusterFolder } from './embedded/cluster';
export { trimMemoryWhenQuiet } from './trim-memory';
