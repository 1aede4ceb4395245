export * from './annotation';
export * from './threads';
export * from './sidecar';
export * from './imports';
export * from './copies';
export { readStored, TAG_PREFIX } from './read-annotation';
export * from './note-record';
export * from './authorship';
