export { CommonsHistory } from './commons/commons-history';
export { SyncAdapter } from './gateway/sync.adapter';
export { SidecarLog } from './log/sidecar-log';
export { restoreLog } from './restore/restore-log';
export { RevisionsApiModule, SidecarLogModule, SyncGatewayModule, SyncWorkerModule } from './sync.module';
