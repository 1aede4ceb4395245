export { InferenceApiModule, InferenceWorkerModule, ModelsModule } from './inference.module';
export { installModel } from './models/install-model';
export { describeModels } from './models/model-states';
