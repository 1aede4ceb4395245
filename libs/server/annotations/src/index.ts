export { AnnotationsApiModule, AnnotationsWorkerModule } from './annotations.module';
