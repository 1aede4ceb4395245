// A PDF on any engine. The PDF view has this entry, and brings its own.
export { keepBuiltIns, type PdfEngine, type PdfLibrary } from './engine';
export { type PdfHeading, type PdfPlace, placeOf, readHeadings } from './outline';
export type { PageText, TextRun } from './page-text';
export { PdfFile, type PdfInfo, type PdfSource } from './pdf-file';
