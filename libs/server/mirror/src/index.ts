export { MirrorApiModule, MirrorWorkerModule } from './mirror.module';
