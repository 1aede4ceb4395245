export type { AddLimits } from './add-in-batches';
export * from './clips';
export { isUri } from './conformance';
export * from './entry';
export { findPlaces } from './find-places';
export * from './import-file';
export * from './limits';
export {
  type BinnedItem,
  type FileContents,
  type FileItem,
  readFile,
  type SkippedItem,
} from './read/read-file';
export * from './sidecar-file-error';
export * from './write/export-csv';
export * from './write/export-markdown';
export * from './write/export-w3c';
export * from './write/formats';
export { type ArticleReader, articlesOf } from './upgrade-sections';
export { isWholePage, type Place, type Placer, placerInBook, placerOnPage } from './locate-targets';
