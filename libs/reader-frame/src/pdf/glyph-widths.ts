import type { PDFPageProxy } from 'pdfjs-dist';

/** What pdf.js tells of a font that it has drawn with. Both lists go by the codes in the file. */
interface LoadedFont {
  widths?: Record<number, number>;
  defaultWidth?: number;
  toUnicode?: { _map?: (string | number | undefined)[] };
}

/** Each letter's width, in any one unit. A ligature's letters are there together. */
export type GlyphWidths = Map<string, number>;

const known = new Map<string, GlyphWidths>();

export function glyphWidthsOf(page: PDFPageProxy, name: string): GlyphWidths | undefined {
  if (!known.has(name) && page.commonObjs.has(name)) {
    const { widths = {}, toUnicode } = (page.commonObjs.get(name) ?? {}) as LoadedFont;
    const byLetter: GlyphWidths = new Map();
    for (const [code, width] of Object.entries(widths)) {
      const letter = toUnicode?._map?.[Number(code)];
      if (typeof letter === 'string' && width > 0) byLetter.set(letter.normalize('NFKC'), width);
    }
    known.set(name, byLetter);
  }
  return known.get(name);
}
