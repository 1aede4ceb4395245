export { MirrorApiModule, MirrorWorkerModule } from './mirror.module';
export { restoreWorks } from './editions/restore-works';
