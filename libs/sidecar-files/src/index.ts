export type { AddLimits } from './add-in-batches';
export * from './clips';
export * from './entry';
export { findNotePlaces, findPlaces } from './find-places';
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
export * from './write/export-w3c';
export * from './write/formats';
export { type Located, locateAll } from './locate-on-page';
export { type ArticleReader, articlesOf } from './upgrade-sections';
export { isWholePage, type Place, type Placer, placerInBook, placerOnPage } from './locate-targets';
export { CONTEXT, isUri } from './conformance';
export { asList, canonicalJson, hasType, type JsonObject } from './json';
export { iriOf } from './read/read-target';
export { readW3c } from './read/read-w3c';
export { extraOf, withoutClaims, writeW3c } from './write/write-w3c';
export { readBodies } from './read/read-bodies';
export { resourceOf, textBodies } from './write/w3c-parts';
