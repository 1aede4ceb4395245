import { type Span, suggest } from '@postil/anchoring';
import type { PdfFile } from '@postil/documents/pdf';
import type { InkTool, Passage } from '../article-frame.types';
import { Caret } from '../frame/caret';
import { Finder } from '../frame/finder';
import { ask, type Command, tell } from '../frame/host';
import { InkInput } from '../frame/ink/ink-input';
import { InkLayer } from '../frame/ink/ink-layer';
import { watchKeys, watchLinks, watchTaps } from '../frame/input';
import { ReadingFocus } from '../frame/reading-focus';
import { announceLayoutChange } from '../frame/measure';
import { ActiveOnView } from '../frame/marks/active-on-view';
import { MarginCounts } from '../frame/marks/margin';
import { overlaySurface } from '../frame/marks/surfaces';
import { throttled } from '../frame/scheduling';
import { selectSpan, watchSelection } from '../frame/selection';
import { watchShortcuts } from '../frame/shortcuts';
import { watchTouchGestures } from '../frame/touch-gestures';
import type { PdfRequest, Place } from '../messages';
import { pdfPageAt } from '../pdf-measures';
import { Areas } from './areas';
import { FileText } from './file-text';
import type { FileLoader } from './file-loader';
import { headingsOver } from './headings-over';
import { applyLook } from './look';
import { PdfMarks } from './marks';
import { Navigation } from './navigation';
import { Outline } from './outline';
import { PdfPaper } from './paper';
import { printPage } from './print';
import { readSelection, watchCopying } from './selection';
import type { Sheet } from './sheet';
import { Sheets } from './sheets';
import { Zoom } from './zoom';

const REPORT_EVERY_MS = 150;
/** A longer file's whole text weighs too much on a phone to be fetched just in case. */
const MOST_PAGES_UNASKED = 1000;
/** Counts stand in the page's own margin, as a phone has no room beside it. */
const COUNTS_INSET_PX = 14;

/** Wires the parts of the view together, and carries out the app's commands. */
export class PdfView {
  readonly sheets: Sheets;
  readonly paper: PdfPaper;
  readonly marks: PdfMarks;
  readonly areas: Areas;
  private readonly book: FileText;
  private readonly outline: Outline;
  private readonly navigation: Navigation;
  private readonly zoom: Zoom;
  private readonly inkInput: InkInput;
  private readonly caret: Caret;
  private readonly margin: MarginCounts;
  private readonly active: ActiveOnView;
  private readonly finder: Finder;
  private finding: Promise<unknown> = Promise.resolve();
  private headingId: string | null = null;
  private reports = 0;
  private tool: InkTool | null = null;
  /** The zoom that the app knows of. When it comes back, the fingers may have moved on. */
  private appZoom: number;

  constructor(
    readonly file: PdfFile,
    private readonly loader: FileLoader,
    private readonly request: PdfRequest,
  ) {
    const book = (this.book = new FileText(file, request.archiveId));
    const sheets = (this.sheets = new Sheets(file, {
      nameOf: (page) =>
        request.words.pageNumber.replace('{number}', book.pageOf(page).pageLabel ?? String(page)),
      onText: (sheet, text) => this.takeText(sheet, text),
    }));
    const paper = (this.paper = new PdfPaper(sheets, book));
    const navigation = (this.navigation = new Navigation((this.outline = new Outline(file)), sheets));
    const ink = new InkLayer(paper);
    const surface = overlaySurface((span) => paper.linesOf(span));
    this.areas = new Areas(sheets, paper);
    this.marks = new PdfMarks(sheets, book, paper, this.areas, surface, ink);
    this.margin = new MarginCounts({
      boxOf: (id) => this.marks.boxOf(id),
      guessTop: (id) => {
        const span = this.marks.spanOf(id);
        return span && sheets.get(pdfPageAt(span.start)).box.top;
      },
      columnAt: (y) => {
        const { left, right } = sheets.at(y).box;
        return { left: left + COUNTS_INSET_PX, right: right - COUNTS_INSET_PX };
      },
    });
    this.active = new ActiveOnView((id) => this.marks.boxOf(id));
    this.marks.onPlaced = () => {
      this.active.check();
      this.margin.refresh();
    };
    this.inkInput = new InkInput(paper, ink, () => this.areas.gesture());
    this.caret = new Caret(paper.text);
    this.zoom = new Zoom(sheets, () => this.reportZoom());
    this.zoom.set((this.appZoom = request.appearance.pdfZoom ?? 1));
    this.finder = new Finder(async () => {
      const whole = book.whole!;
      return {
        text: whole.parts.index.text,
        hidden: [],
        surface: (patch) => surface({ ...patch, ...whole.inFile(patch) }),
        position: () => whole.offsetOf(navigation.firstWord()?.start ?? navigation.position()),
        show: (match) => void this.showSpan(whole.inFile(match)),
      };
    });
  }

  async show(): Promise<void> {
    const { file, loader, sheets, book, request } = this;
    const goToStart = (): Promise<void> => this.scrollTo(request.place ?? { position: 0 });
    await loader.unlessStalled(goToStart());
    sheets.assumeShapeOf(sheets.at(scrollY + innerHeight / 4));
    await loader.unlessStalled(goToStart());
    await loader.unlessStalled(sheets.drawFirst());
    this.reportPage();
    await ask('present', { title: '' });
    // Before any page gets its words, since its name, its links and a selection all give the printed number.
    book.labels = (await loader.unlessStalled(file.optional(file.document.getPageLabels()))) ?? undefined;
    sheets.start();
    this.watchInput();
    const outline = (await loader.unlessStalled(this.outline.list())) ?? [];
    tell({
      type: 'shown',
      title: '',
      outline,
      hasScripts: false,
      pdf: { pageCount: file.pageCount, labels: book.labels },
    });
    this.report();
  }

  /** What may wait for the network is only begun, so that it holds up no other command. */
  async handle(command: Command): Promise<void> {
    const { marks, caret, book } = this;
    switch (command.type) {
      case 'appearance': {
        const { pdfZoom = 1 } = command.appearance;
        applyLook(command.appearance, this.request.words);
        return pdfZoom === this.appZoom ? undefined : this.zoom.set((this.appZoom = pdfZoom));
      }
      case 'marks':
        return marks.update(command.revision, command.changed, command.removed);
      case 'activeMark':
        this.active.set(command.id);
        return marks.setActive(command.id);
      case 'margin':
        this.margin.show(command.margin);
        return marks.setFilteredOut(command.margin.filteredOut);
      case 'headingsOver':
        return void headingsOver(command.positions, this.outline, book).then(
          (headingIds) => tell({ type: 'headings', id: command.id, headingIds }),
          () => tell({ type: 'headings', id: command.id, headingIds: [] }),
        );
      case 'inkTool':
        return this.inkInput.use((this.tool = command.tool), command.hasStylus);
      case 'scrollTo':
        return void this.scrollTo(command.place);
      case 'clearSelection':
        this.areas.clear();
        return caret.deselect();
      case 'startCaret':
        return caret.start(this.navigation.firstWord()?.start ?? 0);
      case 'select': {
        const span = book.spanOf(command.passage);
        return void this.showSpan(span).then(() => selectSpan(this.paper.text, span));
      }
      case 'suggest':
        return void this.suggest(command.quote).then((passages) =>
          tell({ type: 'suggestions', id: command.id, passages }),
        );
      case 'find': {
        const find = async (): Promise<void> => {
          const isAble = command.request.terms.length === 0 || (await book.loadWhole());
          tell({
            type: 'found',
            id: command.id,
            result: isAble ? await this.finder.find(command.request) : undefined,
          });
        };
        return void (this.finding = this.finding.then(find).catch(reportError));
      }
      case 'printPage':
        return void this.loader
          .unlessStalled(printPage(this, command.page, command.markIds))
          .catch(() => undefined)
          .then((picture) => tell({ type: 'printedPage', id: command.id, picture }));
    }
  }

  private watchInput(): void {
    const { paper, book, navigation } = this;
    addEventListener(
      'scroll',
      throttled(() => this.report(), REPORT_EVERY_MS),
    );
    addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' || this.tool?.tool !== 'area') return;
      event.stopImmediatePropagation();
      void this.areas.chooseView();
    });
    watchSelection(() => readSelection(paper, book));
    // With the whole text at hand, a new quote is guarded against its twins anywhere in the book.
    if (this.file.pageCount <= MOST_PAGES_UNASKED)
      addEventListener('selectstart', () => void book.loadWhole());
    watchCopying(paper, book);
    watchLinks({ from: this.request.path });
    watchTaps(this.marks);
    watchKeys(this.caret);
    watchShortcuts();
    watchTouchGestures(navigation, () => this.tool !== null || this.zoom.isPinching);
    new ReadingFocus(() => navigation.firstWord()?.node);
  }

  private async scrollTo(place: Place): Promise<void> {
    const { navigation, marks } = this;
    if ('fragment' in place) return navigation.showFragment(place.fragment);
    if ('position' in place) return navigation.showPosition(place.position);
    if ('section' in place) return navigation.showSection(place.section);
    if ('passage' in place) return this.showSpan(this.book.spanOf(place.passage));
    if (!marks.spanOf(place.markId)) await marks.settled();
    const span = marks.spanOf(place.markId);
    if (span) await navigation.showSpan(span, () => marks.boxOf(place.markId));
  }

  private showSpan(span: Span): Promise<void> {
    return this.navigation.showSpan(span, () => this.paper.startOf(span));
  }

  private async suggest(quote: Passage['quote']): Promise<Passage[]> {
    const whole = await this.book.loadWhole();
    const spans = whole ? suggest(whole.parts.index, quote).map((span) => whole.inFile(span)) : [];
    return (await Promise.all(spans.map((span) => this.book.describe(span)))).filter((found) => !!found);
  }

  private takeText(sheet: Sheet, text: string | undefined): void {
    this.paper.retie(sheet);
    announceLayoutChange();
    if (text === undefined) return;
    this.book.learn(sheet.number, text);
    this.marks.checkPage(sheet.number);
    this.reportPage();
  }

  private report(): void {
    const [position, turn] = [this.navigation.position(), ++this.reports];
    tell({ type: 'scroll', position, headingId: this.headingId });
    this.reportPage();
    // The heading may take some reads to find.
    void this.navigation.headingId().then((headingId) => {
      if (turn !== this.reports || headingId === this.headingId) return;
      tell({ type: 'scroll', position, headingId: (this.headingId = headingId) });
    });
  }

  private reportPage(): void {
    const { number } = this.sheets.current();
    tell({ type: 'pdfPage', page: number, hasText: this.book.textOf(number) !== '' });
  }

  private reportZoom(): void {
    if (this.zoom.level !== this.appZoom) tell({ type: 'pdfZoom', zoom: (this.appZoom = this.zoom.level) });
  }
}
