import type * as Pdfjs from 'pdfjs-dist';

export type PdfLibrary = typeof Pdfjs;

/** pdf.js as one platform runs it. */
export interface PdfEngine {
  library: PdfLibrary;
  /** A thread for one file. With none, pdf.js works on this one. */
  startWorker?(): Worker;
  /** Has pdf.js keep each font's widths, by which a view finds the words in a line. */
  tellsGlyphWidths?: boolean;
  /** One of pdf.js's own files, such as `cmaps/GBK-EUC-H.bcmap`. */
  readAsset(name: string): Promise<Uint8Array>;
}

/**
 * As it loads, pdf.js's build for older browsers swaps these for stricter ones written in JavaScript. It needs
 * neither, and they would slow all else in the process.
 */
export function keepBuiltIns(): () => void {
  const { push } = Array.prototype;
  const { parse, stringify } = JSON;
  return () => {
    Array.prototype.push = push;
    Object.assign(JSON, { parse, stringify });
  };
}
