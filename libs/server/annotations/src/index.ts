export { AnnotationsApiModule, AnnotationsModule, AnnotationsWorkerModule } from './annotations.module';
export { ClipsService } from './clips/clips.service';
