import { type PdfFile, type PdfPlace, placeOf } from '@postil/documents/pdf';
import type { PDFPageProxy } from 'pdfjs-dist';
import { LINK_TARGET } from '../frame/page/sanitize';

interface LinkAnnotation {
  subtype: string;
  rect: number[];
  /** As the file has it, which may be relative. The app decides what is followed. */
  unsafeUrl?: string;
  url?: string;
  dest?: string | unknown[];
  action?: string;
}

/** As RFC 8118 writes it. */
const fragmentOf = ({ page, y }: PdfPlace): string =>
  y === undefined ? `page=${page}` : `page=${page}&view=FitH,${Math.round(y)}`;

async function destinationOf(
  file: PdfFile,
  from: number,
  { dest, action }: LinkAnnotation,
): Promise<PdfPlace | undefined> {
  if (dest) return placeOf(file, dest);
  const page = { FirstPage: 1, PrevPage: from - 1, NextPage: from + 1, LastPage: file.pageCount }[
    action ?? ''
  ];
  return page && page <= file.pageCount ? { page } : undefined;
}

/** The page's links, as elements to lay over it. `nameOf` names a page. */
export async function linksOn(
  file: PdfFile,
  page: PDFPageProxy,
  nameOf: (page: number) => string,
): Promise<HTMLElement[]> {
  const annotations = ((await file.optional(page.getAnnotations())) ?? []) as LinkAnnotation[];
  const viewport = page.getViewport({ scale: 1 });
  const links = annotations
    .filter(({ subtype }) => subtype === 'Link')
    .map(async (annotation) => {
      const place = await destinationOf(file, page.pageNumber, annotation);
      const href = place ? `#${fragmentOf(place)}` : (annotation.url ?? annotation.unsafeUrl);
      if (!href) return [];
      const [x1, y1, x2, y2] = viewport.convertToViewportRectangle(annotation.rect) as [
        number,
        number,
        number,
        number,
      ];
      const [across, down] = [100 / viewport.width, 100 / viewport.height];
      const link = Object.assign(document.createElement('a'), {
        href: '#',
        title: place ? nameOf(place.page) : href,
      });
      link.setAttribute(LINK_TARGET, href);
      link.style.cssText = `left:${Math.min(x1, x2) * across}%;top:${Math.min(y1, y2) * down}%;width:${Math.abs(x2 - x1) * across}%;height:${Math.abs(y2 - y1) * down}%`;
      return link;
    });
  return (await Promise.all(links)).flat();
}
