export * from './node/add-ons';
export { EngineProcess } from './node/engine-process';
export { LocalModels } from './node/local-models';
export * from './node/model-store';
export * from './node/remote-engine';
