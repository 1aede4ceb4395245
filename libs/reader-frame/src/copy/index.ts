// Copies of an archive's pages in the app's own document, for paper and for quotes. All of it passes through purify.ts.
export { type PageCopy, parseCopy } from './page-copy';
export { gatherFiles, type PrintFiles } from './print-files';
export type { MarkLabeller } from './print-marks';
export { type PrintedCopy, printedCopy } from './print-page';
export { quoteWithFormulas, typesetQuote } from './quote-formulas';
