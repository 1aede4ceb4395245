import type { Span } from '@postil/anchoring';
import type { PdfFile, PdfOutlineEntry, PdfPlace } from '@postil/documents/pdf';
import type { Heading } from '../article-frame.types';
import { type Box, heightOf } from '../frame/geometry';
import { onPage } from '../frame/measure';
import { PAGE_HEIGHT, PAGE_SPAN, pdfPageAt, pdfPosition } from '../pdf-measures';
import { fragmentOf, placeIn } from './links';
import type { Sheet } from './sheet';
import type { Sheets } from './sheets';

const TOP_GAP_PX = 8;
/** A heading this near the top already names what is on view. */
const HEADING_REACH_PX = 80;

/** Where the view is in the file, and the ways to another place. */
export class Navigation {
  private outline: (PdfOutlineEntry & { id: string })[] = [];
  /** A move that waits for its page gives way to a later one. */
  private moves = 0;

  constructor(
    private readonly file: PdfFile,
    private readonly sheets: Sheets,
  ) {
    for (const type of ['wheel', 'pointerdown'])
      addEventListener(type, () => this.moves++, { passive: true });
  }

  setOutline(entries: PdfOutlineEntry[]): Heading[] {
    const uses = new Map<string, number>();
    this.outline = entries.map((entry) => {
      const fragment = fragmentOf(entry);
      const use = uses.set(fragment, (uses.get(fragment) ?? 0) + 1).get(fragment)!;
      return { ...entry, id: use > 1 ? `${fragment}&n=${use}` : fragment };
    });
    return this.outline.map(({ id, level, title }) => ({ id, level, text: title }));
  }

  position(): number {
    const sheet = this.sheets.at(scrollY);
    const { box } = sheet;
    return pdfPosition(sheet.number, Math.round((PAGE_HEIGHT * (scrollY - box.top)) / heightOf(box)));
  }

  headingId(): string | null {
    return this.lastHeadingAbove(scrollY + HEADING_REACH_PX)?.id ?? null;
  }

  showPosition(position: number): Promise<void> {
    const share = Math.min(1, (position % PAGE_SPAN) / PAGE_HEIGHT);
    return this.move(pdfPageAt(position), ({ box }) =>
      scrollTo(scrollX, box.top + (share > 0 ? share * heightOf(box) : -TOP_GAP_PX)),
    );
  }

  async showFragment(fragment: string): Promise<void> {
    const place = fragment ? await placeIn(this.file, fragment) : { page: 1 };
    if (place) await this.move(place.page, () => scrollTo(scrollX, this.topOf(place) - TOP_GAP_PX));
  }

  /** Steps to the next heading or the one above; in a file with none, by pages. */
  showSection(step: 1 | -1, from = scrollY): void {
    const above = this.lastHeadingAbove(step > 0 ? from + 2 * TOP_GAP_PX : from);
    const heading = step > 0 ? this.outline[above ? this.outline.indexOf(above) + 1 : 0] : above;
    const page = this.sheets.at(from + 2 * TOP_GAP_PX).number + step;
    if (this.outline.length === 0) void this.showPosition(pdfPosition(this.sheets.get(page).number));
    else if (heading || step < 0) void this.showFragment(heading?.id ?? '');
  }

  /** `boxOf` is asked once the span's page has its words. The view stays still if the box is well in it. */
  async showSpan(span: Span, boxOf: () => Box | undefined): Promise<void> {
    const sheet = this.sheets.get(pdfPageAt(span.start));
    if (!this.sheets.onView().includes(sheet)) void this.showPosition(pdfPosition(sheet.number));
    const move = ++this.moves;
    await this.sheets.withWords(sheet, () => {
      if (move !== this.moves) return;
      const { left, top, right, bottom } = boxOf() ?? sheet.box;
      const width = document.documentElement.clientWidth;
      const isAcross = left >= scrollX && right <= scrollX + width;
      if (isAcross && top > scrollY && bottom < scrollY + innerHeight / 2) return;
      const y = top === sheet.box.top ? top - TOP_GAP_PX : top - innerHeight / 4;
      scrollTo(isAcross ? scrollX : left - Math.max(TOP_GAP_PX, (width - right + left) / 2), y);
    });
  }

  /** The first word on view. */
  firstWord(): Sheet['runs'][number] | undefined {
    const isOnView = ({ node }: Sheet['runs'][number]): boolean =>
      onPage(node.parentElement!.getBoundingClientRect()).top >= scrollY;
    return this.sheets
      .onView()
      .flatMap(({ runs }) => runs)
      .find(isOnView);
  }

  /** At once by the size that is assumed, and again when the page's own is known. */
  private async move(page: number, scroll: (sheet: Sheet) => void): Promise<void> {
    const [sheet, move] = [this.sheets.get(page), ++this.moves];
    scroll(sheet);
    if (sheet.size) return;
    await sheet.load();
    if (move === this.moves) scroll(sheet);
  }

  private lastHeadingAbove(y: number): Navigation['outline'][number] | undefined {
    const { number } = this.sheets.at(y);
    return this.outline.findLast(
      (entry) => entry.page < number || (entry.page === number && this.topOf(entry) <= y),
    );
  }

  private topOf({ page, y }: PdfPlace): number {
    const sheet = this.sheets.get(page);
    return sheet.box.top + (y === undefined ? 0 : sheet.depthOf(y));
  }
}
