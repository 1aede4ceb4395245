export { type Found, keyOfFound } from '../find-archives';
export { findServed, libraryKindOf } from './find-documents';
export { BEING_PREPARED, WrappedFiles } from './wrapped-files';
