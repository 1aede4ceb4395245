export { type CatalogueSource, PackSources } from './pack-sources';
export { PacksApiModule, PacksModule, PacksWorkerModule } from './packs.module';
export { PackRunner } from './running/pack-runner';
export { confinedFetch, originsOf } from './running/confined-fetch';
