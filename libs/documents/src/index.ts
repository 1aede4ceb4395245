export * from './core';
export { type Documents, openDocuments } from './documents';
export { describeDocument, readResource } from './read-resource';
export { readParts } from './read-parts';
export { openPdf } from './open-pdf';
