import type { Area } from '@postil/annotations';
import type { FrameSelection, Mark, Passage } from '../article-frame.types';
import { boundsOf, type Box, clamp, distanceTo, heightOf, type Point, widthOf } from '../frame/geometry';
import { tell } from '../frame/host';
import type { Gesture } from '../frame/ink/gestures';
import { addToLayer } from '../frame/layer';
import { inViewport, onLayoutChange } from '../frame/measure';
import { throttled } from '../frame/scheduling';
import type { PdfPaper } from './paper';
import type { Sheet } from './sheet';
import type { Sheets } from './sheets';

/** A smaller one was a tap. */
const SMALLEST_PX = 8;

const STYLE = `
.area{position:absolute;box-sizing:border-box;border:2px solid var(--line);border-radius:3px;--line:var(--postil-link)}
.area::before{content:'';position:absolute;inset:0;background:var(--fill,var(--line));opacity:.12}
.area.others{outline:1px solid var(--postil-others);outline-offset:1px}
.area.active{border-width:4px;filter:none}
.area.chosen{border-style:dashed}`;

export interface MarkedArea {
  mark: Mark;
  sheet: Sheet;
}

export function boxOfArea({ box }: Sheet, area: Area): Box {
  const [x, y, width, height] = area.map((percent) => clamp(percent, 0, 100) / 100) as Area;
  const across = (share: number): number => box.left + Math.min(1, share) * widthOf(box);
  const down = (share: number): number => box.top + Math.min(1, share) * heightOf(box);
  return { left: across(x), top: down(y), right: across(x + width), bottom: down(y + height) };
}

function areaOf({ box }: Sheet, drawn: Box): Area {
  const across = (x: number): number => clamp((100 * (x - box.left)) / widthOf(box), 0, 100);
  const down = (y: number): number => clamp((100 * (y - box.top)) / heightOf(box), 0, 100);
  const [x, y] = [across(drawn.left), down(drawn.top)];
  return [x, y, across(drawn.right) - x, down(drawn.bottom) - y].map((percent) =>
    Number(percent.toFixed(2)),
  ) as Area;
}

function frameAt(box: Box, className: string): HTMLElement {
  const frame = Object.assign(document.createElement('div'), { className: `area ${className}` });
  frame.style.cssText = `left:${box.left}px;top:${box.top}px;width:${widthOf(box)}px;height:${heightOf(box)}px`;
  return frame;
}

/** Rectangles on pages: those that are marked, and the one being chosen, which the app takes for a selection. */
export class Areas {
  marked: MarkedArea[] = [];
  private activeId: string | null = null;
  private chosen?: { sheet: Sheet; area: Area; passage?: Passage };
  private input: FrameSelection['input'] = 'mouse';
  private readonly layer = addToLayer(document.createElement('div'));

  constructor(
    private readonly sheets: Sheets,
    private readonly paper: PdfPaper,
  ) {
    addToLayer(document.createElement('style')).textContent = STYLE;
    onLayoutChange(() => this.draw());
    addEventListener(
      'scroll',
      throttled(() => this.report(), 50),
    );
    addEventListener(
      'pointerdown',
      ({ pointerType }) => (this.input = pointerType === 'mouse' ? 'mouse' : 'touch'),
      true,
    );
    // A finger may go down to scroll, and a mouse only to choose something else.
    addEventListener('click', () => this.clear());
    document.addEventListener('selectionchange', () => getSelection()!.isCollapsed || this.clear());
  }

  show(marked: MarkedArea[], activeId: string | null): void {
    [this.marked, this.activeId] = [marked, activeId];
    this.draw();
  }

  /** Smallest first. */
  marksAt(point: Point): string[] {
    return this.marked
      .filter(({ mark, sheet }) => distanceTo(boxOfArea(sheet, mark.area!), point) === 0)
      .sort(({ mark: { area: a } }, { mark: { area: b } }) => a![2] * a![3] - b![2] * b![3])
      .map(({ mark }) => mark.id);
  }

  /** A drag from one corner to the other. */
  gesture(): Gesture {
    let first: Point | undefined;
    return {
      move: (points) => {
        first ??= points[0]!;
        const sheet = this.sheets.at(first.y);
        this.chosen = { sheet, area: areaOf(sheet, boundsOf([first, points.at(-1)!])) };
        this.draw();
      },
      finish: () => void this.settle(),
      cancel: () => this.clear(),
    };
  }

  /** With a keyboard, the view is the rectangle: the reader scrolls and zooms to what is meant. */
  chooseView(): Promise<void> {
    const sheet = this.sheets.current();
    const view = { left: scrollX, top: scrollY, right: scrollX + innerWidth, bottom: scrollY + innerHeight };
    [this.chosen, this.input] = [{ sheet, area: areaOf(sheet, view) }, 'keyboard'];
    this.draw();
    return this.settle();
  }

  clear(): void {
    if (!this.chosen) return;
    this.chosen = undefined;
    this.draw();
    tell({ type: 'selection', selection: null });
  }

  private async settle(): Promise<void> {
    const { chosen } = this;
    const box = chosen && boxOfArea(chosen.sheet, chosen.area);
    if (!box || Math.min(widthOf(box), heightOf(box)) < SMALLEST_PX) return this.clear();
    chosen.passage = await this.paper.passageIn(chosen.sheet, box);
    this.report();
  }

  private report(): void {
    if (!this.chosen?.passage) return;
    const { sheet, area, passage } = this.chosen;
    const rect = inViewport(boxOfArea(sheet, area));
    tell({ type: 'selection', selection: { ...passage, area, rect, input: this.input } });
  }

  private draw(): void {
    const frames = this.marked.map(({ mark, sheet }) => {
      const frame = frameAt(
        boxOfArea(sheet, mark.area!),
        `${mark.mine ? '' : 'others'} ${mark.id === this.activeId ? 'active' : ''}`,
      );
      frame.style.setProperty('--line', `var(--postil-pen-${mark.color})`);
      frame.style.setProperty('--fill', `var(--postil-marker-${mark.color})`);
      return frame;
    });
    if (this.chosen) frames.push(frameAt(boxOfArea(this.chosen.sheet, this.chosen.area), 'chosen'));
    this.layer.replaceChildren(...frames);
  }
}
