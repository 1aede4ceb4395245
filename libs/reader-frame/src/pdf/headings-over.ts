import { PAGE_SPAN, pdfPageAt } from '../pdf-measures';
import type { FileText } from './file-text';
import type { Outline } from './outline';

/** Where a heading's words stand as a line of its page, numbers aside. The first line may be a running head. */
function offsetOf(title: string, text: string): number {
  const plain = (line: string): string => line.toLowerCase().replace(/^\P{L}+|\s+/gu, '');
  const wanted = plain(title);
  const lines = [...text.matchAll(/.+/g)];
  return (wanted ? lines.slice(1).find(([line]) => plain(line) === wanted)?.index : 0) ?? 0;
}

/** A heading has a height on its page and a mark has an offset, so the page's text is read where they share one. */
export async function headingsOver(
  positions: number[],
  outline: Outline,
  book: FileText,
): Promise<(string | null)[]> {
  const texts = new Map<number, Promise<string>>();
  const textOf = (page: number): Promise<string> =>
    texts.get(page) ?? texts.set(page, book.read(page)).get(page)!;
  const ids: (string | null)[] = [];
  for (const position of positions) {
    const page = pdfPageAt(position);
    const { last = null } = await outline.around(async (heading, title) =>
      heading.page === page
        ? offsetOf(title, await textOf(page)) <= position % PAGE_SPAN
        : heading.page < page,
    );
    ids.push(last);
  }
  return ids;
}
