export { InferenceApiModule, InferenceWorkerModule, ModelsModule, ReadingModule } from './inference.module';
export { installModel } from './models/install-model';
export { ReadingService } from './reading/reading.service';
export { describeModels } from './models/model-states';
