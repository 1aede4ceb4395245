// What the app's first screen and the article frame need: no reader of archives, and no parser.
export { decodeText } from '@postil/saved-text';
export { cssAddresses, srcsetCandidates, withoutCssComments } from './css';
export type * from './document';
export { DocumentError, type DocumentFault } from './document-error';
export { escapeHtml } from './escape-html';
export { isBookFile, isPage, kindOf } from './kinds';
export { LAZY_SOURCE_SETS, LAZY_SOURCES } from './lazy-pictures';
export { inMegabytes, LIMITS, PDF_RANGE_BYTES } from './limits';
export { clockTime, type MediaTime, timeFragment, timeInFragment, toMillisecond } from './media-time';
export { fileName, fileOf, pageNamed, pathForNote, pdfPageOf, pdfPagePath } from './paths';
export {
  archiveUrl,
  decodeLeniently,
  type Destination,
  type Reference,
  refreshTarget,
  resolveReference,
} from './references';
export { pageOfShelf } from './shelf-filter';
