export { CommonsHistory } from './commons/commons-history';
export { SyncAdapter } from './gateway/sync.adapter';
export { SidecarLog } from './log/sidecar-log';
export { type IndexedLayer, Projector } from './note-index/projector';
export { wordConditions } from './note-index/note-words';
export { asKey } from './note-index/schema';
export { restoreLog } from './restore/restore-log';
export { SidecarLogModule, SyncApiModule, SyncGatewayModule, SyncWorkerModule } from './sync.module';
