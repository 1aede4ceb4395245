export * from './core';
export * from './open';
export { openPdf } from './open-pdf';
export { type BacklinkOptions, type Backlinks, findBacklinks } from './backlinks';
export { readDocumentText, readFullParts, readParts } from './read-parts';
export * from './searched-text';
export * from './text';
