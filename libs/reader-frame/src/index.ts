export * from './article-frame.types';
export { focusByDoorstep, isFocusLost } from './doorstep';
export type * from './find.types';
export { createArticleFrame } from './host/article-frame';
export { type Glance, glanceAt, type PageLink } from './host/glance';
export { browserKeyOf, readKeyPress } from './key-press';
export { nextZoom, pdfPageAt, pdfPosition } from './pdf-measures';
