// The exports that need a Markdown parser, which the server's own process and the app's screens should not load.
export * from './write/export-anki';
export * from './write/export-markdown';
export * from './write/export-obsidian';
export * from './write/export-pieces';
export { underPresentNames } from './write/reading-order';
