// For the web app's first screen, which must not load the reader of archives.
export { concatBytes } from './bytes';
export { foldText } from './fold-text';
export { encodePath } from './links';
export { plainTitle } from './plain-title';
export { withoutCopyMark, workOf } from './work';
