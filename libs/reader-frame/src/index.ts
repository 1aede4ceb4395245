export * from './article-frame.types';
export { moveFocus, isFocusLost } from './move-focus';
export type * from './find.types';
export { createArticleFrame } from './host/article-frame';
export { type PagePreview, readPreview, type PageLink } from './host/page-preview';
export { browserKeyOf, readKeyPress } from './key-press';
export { nextZoom, pdfPageAt, pdfPosition } from './pdf-measures';
