// A place in a PDF is one number, as in an article, though the text before it may never have been read. Each page
// has the same span of numbers. Within it, a mark counts letters, and a reading position thousandths of the height.

/** The last page that a file may have still fits the server's 32 bits. */
export const PAGE_SPAN = 400_000;
export const PAGE_HEIGHT = 1000;

export const pdfPosition = (page: number, offset = 0): number =>
  (page - 1) * PAGE_SPAN + Math.min(Math.max(0, offset), PAGE_SPAN - 1);

/** Counted from 1. */
export const pdfPageAt = (position: number): number => Math.floor(position / PAGE_SPAN) + 1;

/** 1 fits a page to the width of the view. */
export const PDF_ZOOMS = [0.33, 0.5, 0.67, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5];

export const nextZoom = (zoom: number, step: 1 | -1): number =>
  (step > 0
    ? PDF_ZOOMS.find((each) => each > zoom + 0.01)
    : PDF_ZOOMS.findLast((each) => each < zoom - 0.01)) ?? zoom;
