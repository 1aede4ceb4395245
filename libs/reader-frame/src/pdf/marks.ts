import type { Span } from '@postil/anchoring';
import type { Mark } from '../article-frame.types';
import type { Box, Point } from '../frame/geometry';
import { tell } from '../frame/host';
import type { InkLayer } from '../frame/ink/ink-layer';
import { MarkBoard } from '../frame/marks/mark-board';
import type { Surface } from '../frame/marks/surfaces';
import { PAGE_SPAN, pdfPageAt } from '../pdf-measures';
import { type Areas, boxOfArea } from './areas';
import type { FileText } from './file-text';
import type { PdfPaper } from './paper';
import type { Sheets } from './sheets';

const RETRY_MS = 10_000;

/**
 * The file's marks. One made in this edition is taken to be where it says, and is checked when its page is at hand.
 * Any other is looked for in the whole text, and only then can it be called lost.
 */
export class PdfMarks {
  readonly board: MarkBoard;
  private readonly marks = new Map<string, Mark>();
  private readonly spans = new Map<string, Span | null | undefined>();
  private revision = 0;
  private activeId: string | null = null;
  private filteredOut = new Set<string>();
  /** Called when marks have been placed. */
  onPlaced?: () => void;
  private queue = Promise.resolve();
  private retry?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly sheets: Sheets,
    private readonly book: FileText,
    private readonly paper: PdfPaper,
    private readonly areas: Areas,
    surface: Surface,
    ink: InkLayer,
  ) {
    this.board = new MarkBoard(paper.text, surface, ink);
    book.onWhole = () => void this.place(() => [...this.marks.values()]);
  }

  update(revision: number, changed: Mark[], removed: string[]): Promise<void> {
    return this.place(() => {
      this.revision = revision;
      for (const id of removed) for (const map of [this.marks, this.spans]) map.delete(id);
      for (const mark of changed) this.marks.set(mark.id, mark);
      return changed;
    }, removed);
  }

  /** While there is no whole text, a page that has come to hand bears its marks out, or not. */
  checkPage(page: number): void {
    const marks = (): Mark[] =>
      [...this.marks.values()].filter((mark) => mark.page === page || mark.page === page - 1);
    if (!this.book.whole && marks().length > 0) void this.place(marks);
  }

  setActive(id: string | null): Promise<void> {
    this.activeId = id;
    this.showAreas();
    return (this.queue = this.queue.then(() => this.board.setActive(id)));
  }

  setFilteredOut(ids: string[]): Promise<void> {
    this.filteredOut = new Set(ids);
    this.showAreas();
    return (this.queue = this.queue.then(() => this.board.setFilteredOut(ids)));
  }

  /** Resolves when every mark that can be placed now has been. */
  async settled(): Promise<void> {
    await this.queue;
    if (this.isInDoubt) await this.book.loadWhole();
    await this.queue;
  }

  spanOf(id: string): Span | undefined {
    return this.spans.get(id) ?? undefined;
  }

  boxOf(id: string): Box | undefined {
    const area = this.areas.marked.find(({ mark }) => mark.id === id);
    if (area) return boxOfArea(area.sheet, area.mark.area!);
    const span = this.spanOf(id);
    return span && this.paper.startOf(span);
  }

  marksAt(point: Point): string[] {
    return [
      ...this.board.marksAt(point),
      ...this.areas.marksAt({ x: point.x + scrollX, y: point.y + scrollY }),
    ];
  }

  private get isInDoubt(): boolean {
    return [...this.spans.values()].includes(undefined);
  }

  private async loadWhole(): Promise<void> {
    if (!this.isInDoubt || (await this.book.loadWhole())) return;
    clearTimeout(this.retry);
    this.retry = setTimeout(() => void this.loadWhole(), RETRY_MS);
  }

  /** A rectangle holds only while its words are where they were. Otherwise the words are marked in its stead. */
  private keepsArea({ id, area, page, quote, position }: Mark): boolean {
    const span = this.spanOf(id);
    return (
      !!area &&
      !!span &&
      pdfPageAt(span.start) === page &&
      (!quote?.exact || span.start % PAGE_SPAN === position)
    );
  }

  private showAreas(): void {
    const marked = [...this.marks.values()].filter(
      (mark) => this.keepsArea(mark) && !this.filteredOut.has(mark.id),
    );
    this.areas.show(
      marked.map((mark) => ({ mark, sheet: this.sheets.get(mark.page!) })),
      this.activeId,
    );
  }

  private place(choose: () => Mark[], removed: string[] = []): Promise<void> {
    const place = async (): Promise<void> => {
      const marks = choose();
      // As copies, since the ink layer draws a mark that it knows only once.
      await this.board.update(
        marks.map((mark) => ({ ...mark })),
        removed,
        (mark) => {
          this.spans.set(mark.id, this.book.locate(mark));
          return this.keepsArea(mark) ? undefined : this.spanOf(mark.id);
        },
      );
      this.showAreas();
      this.onPlaced?.();
      const placements = marks.flatMap(({ id }): [string, number | null][] => {
        const span = this.spans.get(id);
        return span === undefined ? [] : [[id, span && span.start]];
      });
      tell({ type: 'placed', revision: this.revision, placements });
      void this.loadWhole();
    };
    return (this.queue = this.queue.then(place).catch(reportError));
  }
}
