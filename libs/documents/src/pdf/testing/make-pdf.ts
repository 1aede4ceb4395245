import { deflateSync } from 'node:zlib';

export interface TestPage {
  /** Operators for the page's content, such as `textAt` gives. */
  content: string | Buffer;
  /** More entries for its dictionary. `PAGE3` in them refers to the third page. */
  entries?: string;
}

export interface TestPdf {
  pages: (string | TestPage)[];
  title?: string;
  author?: string;
  outline?: { title: string; page: number; top?: number }[];
  /** More entries for the catalogue. */
  catalogue?: string;
  /** It asks for a password, which no one knows. */
  locked?: boolean;
}

const literal = (text: string): string => `(${text.replace(/[()\\]/g, '\\$&')})`;
const utf16 = (text: string): string => Buffer.from(text, 'utf16le').swap16().toString('hex');

/** Latin-1 text in Helvetica, on a page of 612 by 792 points whose origin is at the bottom left. */
export const textAt = (x: number, y: number, text: string, size = 12): string =>
  `BT /Latin ${size} Tf ${x} ${y} Td ${literal(text)} Tj ET\n`;

/** In a font that is not embedded, so that its characters are known only through pdf.js's cMaps. */
export const japaneseAt = (x: number, y: number, text: string, font: 'Across' | 'Down' = 'Across'): string =>
  `BT /${font} 12 Tf ${x} ${y} Td <${utf16(text)}> Tj ET\n`;

export const linesAt = (x: number, top: number, lines: string[]): string =>
  lines.map((line, i) => textAt(x, top - 15 * i, line)).join('');

const japaneseFont = (encoding: string): string =>
  `<< /Type /Font /Subtype /Type0 /BaseFont /HeiseiMin-W3 /Encoding /${encoding} /DescendantFonts [<< /Type /Font
  /Subtype /CIDFontType0 /BaseFont /HeiseiMin-W3 /CIDSystemInfo << /Registry (Adobe) /Ordering (Japan1) /Supplement 2 >>
  /FontDescriptor << /Type /FontDescriptor /FontName /HeiseiMin-W3 /Flags 6 >> >>] >>`;

export function makePdf({ pages, title, author, outline = [], catalogue = '', locked }: TestPdf): Buffer {
  const firstPage = 6;
  const firstHeading = firstPage + 2 * pages.length;
  const pageRef = (page: number): string => `${firstPage + 2 * (page - 1)} 0 R`;
  const objects = [
    `<< /Type /Catalog /Pages 2 0 R /Outlines 4 0 R ${catalogue} >>`,
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, i) => pageRef(i + 1)).join(' ')}]
    /MediaBox [0 0 612 792] /Resources 3 0 R >>`,
    `<< /Font << /Latin << /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>
    /Across ${japaneseFont('UniJIS-UCS2-H')} /Down ${japaneseFont('UniJIS-UCS2-V')} >> >>`,
    outline.length > 0 ? `<< /First ${firstHeading} 0 R >>` : '<< >>',
    `<< ${title ? `/Title <feff${utf16(title)}>` : ''} ${author ? `/Author <feff${utf16(author)}>` : ''} >>`,
    ...pages.flatMap((page, i) => {
      const { content, entries = '' } = typeof page === 'string' ? { content: page } : page;
      const packed = deflateSync(typeof content === 'string' ? Buffer.from(content, 'latin1') : content);
      const own = entries.replace(/PAGE(\d+)/g, (_, number) => pageRef(Number(number)));
      return [
        `<< /Type /Page /Parent 2 0 R /Contents ${firstPage + 2 * i + 1} 0 R ${own} >>`,
        `<< /Length ${packed.length} /Filter /FlateDecode >>\nstream\n${packed.toString('latin1')}\nendstream`,
      ];
    }),
    ...outline.map(
      ({ title, page, top = 792 }, i) =>
        `<< /Title <feff${utf16(title)}> /Parent 4 0 R /Dest [${pageRef(page)} /XYZ 0 ${top} null]
        ${i + 1 < outline.length ? `/Next ${firstHeading + i + 1} 0 R` : ''} >>`,
    ),
  ];
  let file = '%PDF-1.4\n';
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  for (const [i, object] of objects.entries()) {
    table += `${String(file.length).padStart(10, '0')} 00000 n \n`;
    file += `${i + 1} 0 obj\n${object}\nendobj\n`;
  }
  const key = `<${'5a'.repeat(32)}>`;
  const lock = locked
    ? `/ID [<01> <01>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O ${key} /U ${key} >>`
    : '';
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R /Info 5 0 R ${lock} >>`;
  return Buffer.from(`${file}${table}${trailer}\nstartxref\n${file.length}\n%%EOF\n`, 'latin1');
}
