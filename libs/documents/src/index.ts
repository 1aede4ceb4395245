export * from './core';
export { type Documents, openDocuments, shelfNameOf } from './documents';
export { describeDocument, readResource } from './read-resource';
export { openPdf } from './open-pdf';
export { type BacklinkOptions, type Backlinks, findBacklinks } from './backlinks';
export { readDocumentText, readFullParts, readParts } from './read-parts';
export * from './searched';
export * from './text';
export { keepTexts, type TextStore } from './text-store';
