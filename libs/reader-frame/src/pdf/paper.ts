import { firstIndex, type Run, type Span, type TextNodes, tieRuns } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import type { Passage } from '../article-frame.types';
import { boundsOf, type Box, centreOf, distanceTo, type Point, union, widthOf } from '../frame/geometry';
import { attachToWords } from '../frame/ink/attach';
import type { Paper, StrokePlace } from '../frame/ink/paper';
import type { InkLayout } from '../frame/ink/refit';
import { onPage } from '../frame/measure';
import { pdfPageAt, pdfPosition } from '../pdf-measures';
import type { FileText } from './file-text';
import { EMS_ACROSS, type Sheet } from './sheet';
import type { Sheets } from './sheets';

const lineOf = ({ node }: Run): Node | null => node.parentElement!.parentElement;

/** The words that are near the screen, as one text for marks, ink and selections to lie on. */
export class PdfPaper implements Paper {
  private readonly runs: Run[] = [];
  private readonly withWords = new Set<Sheet>();
  readonly text: TextNodes = tieRuns(this.runs, document);

  constructor(
    private readonly sheets: Sheets,
    private readonly book: FileText,
  ) {}

  /** After a sheet has set its words or let them go. */
  retie(sheet: Sheet): void {
    if (sheet.runs.length > 0) this.withWords.add(sheet);
    else this.withWords.delete(sheet);
    this.runs.length = 0;
    for (const { runs } of [...this.withWords].sort((a, b) => a.number - b.number))
      for (const run of runs) this.runs.push(run);
  }

  /** A box for each line, whichever way it runs. */
  linesOf({ start, end }: Span): Box[] {
    const { runs } = this;
    const lines = new Map<Node | null, Box>();
    const range = new Range();
    for (
      let i = firstIndex(runs.length, (at) => runs[at]!.end > start);
      runs[i] && runs[i]!.start < end;
      i++
    ) {
      const run = runs[i]!;
      range.setStart(run.node, Math.max(0, start - run.start));
      // To the node's own end, which takes in a hyphen that the text lacks.
      range.setEnd(run.node, end > run.end ? run.node.nodeValue!.length : end - run.start);
      const [box, line] = [onPage(range.getBoundingClientRect()), lineOf(run)];
      lines.set(line, union([lines.get(line) ?? box, box]));
    }
    return start < end ? [...lines.values()] : [];
  }

  /** Enough of a span to scroll to. Undefined while its page has no words. */
  startOf(span: Span): Box | undefined {
    const lines = this.linesOf(span);
    return lines.length > 0 ? union(lines.slice(0, 3)) : undefined;
  }

  /** A stroke goes with the words near it, so that it follows them to another edition. Far from any, with its page. */
  async place(points: Point[]): Promise<StrokePlace> {
    const sheet = this.sheets.at(centreOf(boundsOf(points)).y);
    const { span, fit } =
      sheet.runs.length > 0
        ? attachToWords(this.text, points, this.columnOf(sheet), sheet.element)
        : { span: undefined };
    const passage = span && (await this.book.describe(span));
    if (passage) return { passage, span: this.book.spanOf(passage), fit };
    const start = pdfPosition(sheet.number);
    return { passage: this.wordless(sheet), span: { start, end: start }, fit: 'picture' };
  }

  layoutOf(span: Span, { fit }: Pick<Stroke, 'fit'>): InkLayout {
    const sheet = this.sheets.get(pdfPageAt(span.start));
    const layout = { em: widthOf(sheet.box) / EMS_ACROSS, pageWidth: document.documentElement.scrollWidth };
    if (fit === 'picture') return { ...layout, lines: sheet.size ? [sheet.box] : [] };
    const lines = this.linesOf(span);
    if (fit !== 'margin' || lines.length === 0) return { ...layout, lines };
    const { left, right } = this.columnOf(sheet);
    return { ...layout, lines: lines.map((line) => ({ ...line, left, right })) };
  }

  /** The words in a box, or else the line nearest to it. They tell where it belongs in another edition. */
  async passageIn(sheet: Sheet, box: Box): Promise<Passage> {
    const words = sheet.runs.map((run) => ({
      ...run,
      distance: distanceTo(box, centreOf(onPage(run.node.parentElement!.getBoundingClientRect()))),
    }));
    const least = words.reduce((nearest, { distance }) => Math.min(nearest, distance), Infinity);
    const nearest = words.find(({ distance }) => distance === least);
    const chosen = words.filter((word) =>
      least === 0 ? word.distance === 0 : lineOf(word) === lineOf(nearest!),
    );
    const passage =
      nearest && (await this.book.describe({ start: chosen[0]!.start, end: chosen.at(-1)!.end }));
    return passage ?? this.wordless(sheet);
  }

  private wordless({ number }: Sheet): Passage {
    return { quote: { exact: '', prefix: '', suffix: '' }, position: 0, ...this.book.pageOf(number) };
  }

  private columnOf({ runs, box }: Sheet): Box {
    const lines = this.linesOf({ start: runs[0]?.start ?? 0, end: runs.at(-1)?.end ?? 0 });
    return lines.length > 0 ? union(lines) : box;
  }
}
