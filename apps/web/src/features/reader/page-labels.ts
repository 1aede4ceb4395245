import type { Target } from '@postil/annotations';
import type { ArticleInfo } from '@postil/reader-frame';

export type PdfPage = Pick<Target, 'page' | 'pageLabel'>;

/** A page of the open PDF as a target names it. Nothing in any other document. */
export function pdfPageNamed({ pdf }: Pick<ArticleInfo, 'pdf'>, page: number): PdfPage {
  const label = pdf?.labels?.[page - 1];
  return pdf ? { page, ...(label && label !== String(page) && { pageLabel: label }) } : {};
}

/** What the reader typed, as a page of the file: a printed number first, or else its place in the file. */
export function findPage(
  { pageCount, labels = [] }: NonNullable<ArticleInfo['pdf']>,
  typed: string,
): number | undefined {
  const plain = (text: string): string =>
    text
      .normalize('NFKC')
      .trim()
      .toLowerCase()
      .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
  const wanted = plain(typed);
  const page = (wanted && labels.findIndex((label) => plain(label) === wanted) + 1) || Number(wanted);
  return Number.isInteger(page) && page >= 1 && page <= pageCount ? page : undefined;
}
