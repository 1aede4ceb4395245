export * from './clips';
export * from './entry';
export * from './import-file';
export * from './limits';
export { type FileItem, readFile, type SkippedItem } from './read/read-file';
export * from './sidecar-file-error';
export * from './write/export-csv';
export * from './write/export-markdown';
export * from './write/export-w3c';
