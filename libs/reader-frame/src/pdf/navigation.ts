import type { Span } from '@postil/anchoring';
import type { PdfPlace } from '@postil/documents/pdf';
import { type Box, heightOf } from '../frame/geometry';
import { PAGE_HEIGHT, PAGE_SPAN, pdfPageAt, pdfPosition } from '../pdf-measures';
import type { Outline } from './outline';
import type { Sheet } from './sheet';
import type { Sheets } from './sheets';

const TOP_GAP_PX = 8;
/** A heading this near the top already names what is on view. */
const HEADING_REACH_PX = 80;

/** Where the view is in the file, and the ways to another place. */
export class Navigation {
  /** A move that waits for its page gives way to a later one. */
  private moves = 0;

  constructor(
    private readonly outline: Outline,
    private readonly sheets: Sheets,
  ) {
    for (const type of ['wheel', 'pointerdown'])
      addEventListener(type, () => this.moves++, { passive: true });
  }

  position(): number {
    const sheet = this.sheets.at(scrollY);
    const { box } = sheet;
    return pdfPosition(sheet.number, Math.round((PAGE_HEIGHT * (scrollY - box.top)) / heightOf(box)));
  }

  async headingId(): Promise<string | null> {
    return (await this.headingsAround(scrollY + HEADING_REACH_PX)).last ?? null;
  }

  showPosition(position: number): Promise<void> {
    const share = Math.min(1, (position % PAGE_SPAN) / PAGE_HEIGHT);
    return this.move(pdfPageAt(position), ({ box }) =>
      scrollTo(scrollX, box.top + (share > 0 ? share * heightOf(box) : -TOP_GAP_PX)),
    );
  }

  async showFragment(fragment: string): Promise<void> {
    const move = ++this.moves;
    const place = fragment ? await this.outline.placeIn(fragment) : { page: 1 };
    if (place && move === this.moves)
      await this.move(place.page, () => scrollTo(scrollX, this.topOf(place) - TOP_GAP_PX));
  }

  /** Steps to the next heading or the one above; in a file with none, by pages. */
  showSection(step: 1 | -1, from = scrollY): void {
    const page = this.sheets.at(from + 2 * TOP_GAP_PX).number + step;
    void this.headingsAround(step > 0 ? from + 2 * TOP_GAP_PX : from).then(({ last, next }) => {
      if (!last && !next) return this.showPosition(pdfPosition(this.sheets.get(page).number));
      return step < 0 ? this.showFragment(last ?? '') : next ? this.showFragment(next) : undefined;
    });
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
    return this.sheets
      .onView()
      .flatMap(({ runs }) => runs)
      .find(({ node }) => node.parentElement!.getBoundingClientRect().top >= 0);
  }

  /** At once by the size that is assumed, and again when the page's own is known. */
  private async move(page: number, scroll: (sheet: Sheet) => void): Promise<void> {
    const [sheet, move] = [this.sheets.get(page), ++this.moves];
    scroll(sheet);
    if (sheet.size) return;
    await sheet.load();
    if (move === this.moves) scroll(sheet);
  }

  private headingsAround(y: number): ReturnType<Outline['around']> {
    const { number } = this.sheets.at(y);
    return this.outline.around(
      (place) => place.page < number || (place.page === number && this.topOf(place) <= y),
    );
  }

  private topOf({ page, y }: PdfPlace): number {
    const sheet = this.sheets.get(page);
    return sheet.box.top + (y === undefined ? 0 : sheet.depthOf(y));
  }
}
