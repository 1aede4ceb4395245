import type { Run } from '@postil/anchoring';
import type { PdfFile } from '@postil/documents/pdf';
import type { PDFPageProxy, RenderTask } from 'pdfjs-dist';
import { type Box, clamp } from '../frame/geometry';
import { onPage } from '../frame/measure';
import { PAGE_SPAN, pdfPosition } from '../pdf-measures';
import { glyphWidthsOf } from './glyph-widths';
import { linksOn } from './links';
import { OVERSIZE, setTextLayer } from './text-layer';

/** Ink is measured in ems. A page has no one size of type, so it is taken to be this many wide. */
export const EMS_ACROSS = 50;
/** Phones refuse a larger canvas, or run out of memory. */
export const MOST_PIXELS = 12e6;
/** Longer pages are drawn no larger than this, and a file that claims an absurd shape cannot break the layout. */
const LONGEST_SIDE = 16_000;

export interface SheetOwner {
  file: PdfFile;
  nameOf(page: number): string;
  /** Runs a change of layout without moving what is on view. */
  keepStill(change: () => void): void;
  /** `text` is undefined when the sheet has let its text layer go. */
  onText(sheet: Sheet, text: string | undefined): void;
}

/** A canvas gives its memory back at once only when it is emptied. */
export function discard(canvas: HTMLCanvasElement | undefined): void {
  canvas?.remove();
  if (canvas) canvas.width = canvas.height = 0;
}

export function canvasFor(
  page: PDFPageProxy,
  wantedScale: number,
): Parameters<PDFPageProxy['render']>[0] & { canvas: HTMLCanvasElement } {
  const { width, height } = page.getViewport({ scale: 1 });
  const scale = Math.min(
    wantedScale,
    Math.sqrt(MOST_PIXELS / (width * height)),
    LONGEST_SIDE / Math.max(width, height),
  );
  const viewport = page.getViewport({ scale });
  const canvas = document.createElement('canvas');
  Object.assign(canvas, { width: Math.round(viewport.width) || 1, height: Math.round(viewport.height) || 1 });
  return { canvas, viewport };
}

/** One page's place in the view. It holds a picture and words only while it is near the screen. */
export class Sheet {
  readonly element = document.createElement('div');
  /** In points, once the page has been read. */
  size?: { width: number; height: number };
  /** Its text's nodes, by position in the file. */
  runs: Run[] = [];
  private proxy?: PDFPageProxy;
  private canvas?: HTMLCanvasElement;
  private drawing?: { pixels: number; done: Promise<void>; task?: RenderTask };
  private words?: { done: Promise<void>; layer?: HTMLElement; links?: HTMLElement[] };

  constructor(
    readonly number: number,
    private readonly owner: SheetOwner,
  ) {
    this.element.className = 'sheet';
    this.element.dataset.page = String(number);
  }

  /** Where it stands in the scrolling document. */
  get box(): Box {
    return onPage(this.element.getBoundingClientRect());
  }

  /** Pixels to a point. */
  get scale(): number {
    return this.element.getBoundingClientRect().width / (this.size?.width ?? 612);
  }

  /** How many pixels below its top a height in the file's coordinates is. On a turned page, none. */
  depthOf(y: number): number {
    const viewport = this.proxy?.rotate === 0 && this.proxy.getViewport({ scale: this.scale });
    return viewport ? clamp(viewport.convertToViewportPoint(0, y)[1] as number, 0, viewport.height) : 0;
  }

  /** Undefined for a damaged page. */
  async load(): Promise<PDFPageProxy | undefined> {
    this.proxy ??= await this.owner.file.page(this.number).catch(() => undefined);
    if (!this.proxy) this.element.dataset.damaged = '';
    else if (!this.size) {
      const { width, height } = this.proxy.getViewport({ scale: 1 });
      this.size = { width, height };
      this.owner.keepStill(() => (this.element.style.aspectRatio = String(Math.max(0.02, width / height))));
    }
    return this.proxy;
  }

  /** The old picture stays until the new one is whole. It resolves also when it is called off. */
  draw(pixels: number): Promise<void> {
    this.element.setAttribute('role', 'group');
    this.element.setAttribute('aria-label', this.owner.nameOf(this.number));
    if (this.drawing?.pixels === pixels) return this.drawing.done;
    this.drawing?.task?.cancel();
    const drawing: Sheet['drawing'] = (this.drawing = { pixels, done: Promise.resolve() });
    const draw = async (): Promise<void> => {
      const page = await this.load();
      if (!page || this.drawing !== drawing) return;
      const target = canvasFor(page, pixels / this.size!.width);
      drawing.task = page.render(target);
      const isWhole = await this.owner.file.guard(drawing.task.promise).then(
        () => true,
        () => false,
      );
      if (this.drawing !== drawing) return discard(target.canvas);
      discard(this.canvas);
      this.element.prepend((this.canvas = target.canvas));
      this.element.toggleAttribute('data-damaged', !isWhole);
      this.element.dataset.drawn = '';
    };
    return (drawing.done = draw());
  }

  setWords(): Promise<void> {
    if (this.words) return this.words.done;
    const words: Sheet['words'] = (this.words = { done: Promise.resolve() });
    const { file, nameOf } = this.owner;
    const set = async (): Promise<void> => {
      const page = await this.load();
      const text = page && this.words === words && (await file.text(this.number).catch(() => undefined));
      if (!text || this.words !== words) return;
      const { element, runs } = setTextLayer(text, this.size!, (font) => glyphWidthsOf(page, font));
      const first = pdfPosition(this.number);
      this.runs = runs
        .filter(({ end }) => end < PAGE_SPAN)
        .map((run) => ({ ...run, start: first + run.start, end: first + run.end }));
      this.element.append((words.layer = element));
      this.fitWords();
      this.owner.onText(this, text.text);
      void linksOn(file, page, nameOf).then((links) => {
        if (this.words === words) for (const link of (words.links = links)) this.element.append(link);
      });
    };
    return (words.done = set());
  }

  fitWords(): void {
    this.words?.layer?.style.setProperty('scale', String(this.scale / OVERSIZE));
  }

  dropPicture(): void {
    this.drawing?.task?.cancel();
    discard(this.canvas);
    this.drawing = this.canvas = undefined;
    delete this.element.dataset.drawn;
    this.proxy?.cleanup();
  }

  dropWords(): void {
    const { layer, links = [] } = this.words ?? {};
    this.words = undefined;
    this.runs = [];
    for (const name of ['role', 'aria-label']) this.element.removeAttribute(name);
    for (const element of [layer, ...links]) element?.remove();
    if (layer) this.owner.onText(this, undefined);
  }
}
