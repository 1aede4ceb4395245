export { CommonsHistory } from './commons/commons-history';
export { RevisionsApiModule } from './commons/revisions.module';
export { SyncWorkerModule } from './compaction/sync-worker.module';
export { SyncAdapter } from './gateway/sync.adapter';
export { SyncGatewayModule } from './gateway/sync-gateway.module';
export { SidecarLog } from './log/sidecar-log';
export { SidecarLogModule } from './log/sidecar-log.module';
export { restoreLog } from './restore/restore-log';
