// A PDF on any engine. The PDF view has this entry, and brings its own.
export { keepBuiltIns, type PdfEngine, type PdfLibrary } from './engine';
export { type PdfOutlineEntry, type PdfPlace, placeOf, readOutline } from './outline';
export type { PageText, TextRun } from './page-text';
export { PdfFile, type PdfInfo, type PdfSource } from './pdf-file';
