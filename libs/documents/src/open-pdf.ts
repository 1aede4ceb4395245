import type { PdfFile, PdfSource } from './pdf';

/** Throws a `DocumentError` for a file that is damaged, locked or past a limit. Close what this gives. */
export const openPdf = async (source: PdfSource): Promise<PdfFile> =>
  // Imported here, so that a reader who opens no PDF loads none of its code.
  (await import('./pdf/pdf-documents')).openPdf(source);
