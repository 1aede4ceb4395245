import type { Span } from '@postil/anchoring';
import { union } from '../frame/geometry';
import { inViewport } from '../frame/measure';
import type { Selected } from '../frame/selection';
import { PAGE_SPAN, pdfPageAt } from '../pdf-measures';
import type { FileText } from './file-text';
import type { PdfPaper } from './paper';

function selectedSpan({ text }: PdfPaper): Span | undefined {
  const selection = getSelection()!;
  if (selection.rangeCount === 0 || selection.isCollapsed) return undefined;
  // Firefox makes a range for each page.
  const { start } = text.toSpan(selection.getRangeAt(0));
  return { start, end: text.toSpan(selection.getRangeAt(selection.rangeCount - 1)).end };
}

export async function readSelection(paper: PdfPaper, book: FileText): Promise<Selected | undefined> {
  const span = selectedSpan(paper);
  const passage = span && (await book.describe(span));
  const lines = passage ? paper.linesOf(span) : [];
  if (!passage || lines.length === 0) return undefined;
  return { ...passage, rect: inViewport(union(lines)) };
}

/** What is copied is the text itself: whole words and paragraphs, and not the page's lines. */
export function watchCopying(paper: PdfPaper, book: FileText): void {
  addEventListener('copy', (event) => {
    const span = selectedSpan(paper);
    if (!span) return;
    const [first, last] = [pdfPageAt(span.start), pdfPageAt(span.end)];
    const pages = Array.from({ length: last - first + 1 }, (_, i) =>
      (book.textOf(first + i) ?? '').slice(
        i === 0 ? span.start % PAGE_SPAN : 0,
        first + i === last ? span.end % PAGE_SPAN : undefined,
      ),
    );
    event.clipboardData?.setData('text/plain', pages.join('\n').trim());
    event.preventDefault();
  });
  // A link lies over its words, and would catch a selection that is dragged across it.
  const { documentElement: root } = document;
  addEventListener('selectstart', () => root.setAttribute('data-selecting', ''));
  for (const type of ['pointerup', 'pointercancel', 'keyup'])
    addEventListener(type, () => root.removeAttribute('data-selecting'));
}
