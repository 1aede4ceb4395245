export { listedSources, notADocument, type SourceFile, type Sources } from './sources';
export { wrap, type WrapOptions, type Wrapped } from './wrap';
export { zipSources } from './zip-sources';
