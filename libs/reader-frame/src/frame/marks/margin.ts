import type { Steps } from '@postil/anchoring';
import type { Margin, MarginPassage } from '../../article-frame.types';
import type { Box } from '../geometry';
import { tell } from '../host';
import { addToLayer } from '../layer';
import { onLayoutChange } from '../measure';
import { inSlices, throttled } from '../scheduling';
import { crowdOf } from './looks';

const COUNT_PX = 20;
const WIDEST_GUTTER_PX = 40;
const LARGEST_COUNT = 99;
const MEASURE_EVERY_MS = 100;
const REPORT_EVERY_MS = 150;

const STYLE = `
.count{position:absolute;display:flex;justify-content:center;align-items:center;height:${COUNT_PX + 12}px;margin-top:-6px;pointer-events:auto;cursor:pointer;user-select:none;-webkit-user-select:none;--ink:var(--postil-others)}
.count.mine{--ink:var(--postil-link)}
.count.stuck{--ink:var(--postil-warning)}
.count::before{content:attr(data-count);box-sizing:border-box;min-width:min(24px,100% - 4px);border:1px solid transparent;border-radius:6px;color:var(--ink);font:600 11px/${COUNT_PX - 2}px system-ui,sans-serif;text-align:center;white-space:nowrap}
.count.narrow::before{font-size:10px;letter-spacing:-.5px}
.count:is(.stuck,[data-crowd='2'])::before{border-color:var(--ink)}
.count[data-crowd='3']::before{background:var(--ink);color:var(--postil-page)}`;

/** How an article or a PDF measures its marks, on the page. */
export interface MarkGeometry {
  /** Undefined while the mark is not laid out. */
  boxOf(markId: string): Box | undefined;
  /** About where it will be then. */
  guessTop?(markId: string): number | undefined;
  /** The edges outside which the counts stand, at this height. */
  columnAt(y: number): Pick<Box, 'left' | 'right'>;
}

interface Measured extends MarginPassage {
  top: number;
  /** Undefined if `top` is a guess. */
  bottom?: number;
}

/** The marks that a tap on a count stands for. */
export function countedAt(event: Event): string[] | undefined {
  const [target] = event.composedPath();
  return target instanceof Element ? counted.get(target) : undefined;
}

const counted = new WeakMap<Element, string[]>();

/** Counts each passage's notes beside the text, and tells the app which passages are on view. */
export class MarginCounts {
  private margin?: Margin;
  private sheet?: HTMLElement;
  private measured: Measured[] = [];
  private turn = 0;
  private hasScrolled = false;
  private reported = '';
  readonly refresh = throttled(() => void inSlices(this.measure()), MEASURE_EVERY_MS);

  constructor(private readonly geometry: MarkGeometry) {}

  show(margin: Margin): void {
    if (!this.sheet) this.start();
    [this.margin, this.reported] = [margin, ''];
    this.refresh();
  }

  /** Most pages have no notes, and pay nothing. */
  private start(): void {
    addToLayer(document.createElement('style')).textContent = STYLE;
    this.sheet = addToLayer(document.createElement('div'));
    onLayoutChange(this.refresh);
    const reportSoon = throttled(() => this.report(), REPORT_EVERY_MS);
    addEventListener('scroll', () => {
      this.hasScrolled = true;
      reportSoon();
    });
  }

  private *measure(): Steps<void> {
    const { margin, geometry } = this;
    const turn = ++this.turn;
    if (!margin) return;
    const measured: Measured[] = [];
    for (const passage of margin.passages) {
      const box = geometry.boxOf(passage.markId);
      const top = box?.top ?? geometry.guessTop?.(passage.markId);
      if (top !== undefined) measured.push({ ...passage, top, bottom: box?.bottom });
      yield;
      if (turn !== this.turn) return;
    }
    this.measured = measured.sort((a, b) => a.top - b.top);
    this.sheet!.replaceChildren(...this.lines().map((line) => this.countFor(line, margin)));
    this.report();
  }

  /** Passages that begin on one line share a count. */
  private lines(): Measured[][] {
    const lines: Measured[][] = [];
    for (const passage of this.measured) {
      if (passage.count === 0 || passage.bottom === undefined) continue;
      const line = lines.at(-1);
      if (line && passage.top - line[0]!.top < COUNT_PX) line.push(passage);
      else lines.push([passage]);
    }
    return lines;
  }

  private countFor(line: Measured[], { side, locale }: Margin): HTMLElement {
    const { top } = line[0]!;
    const total = line.reduce((sum, { count }) => sum + count, 0);
    const { left, right } = this.geometry.columnAt(top);
    const room = side === 'left' ? left : document.documentElement.scrollWidth - right;
    const width = Math.min(WIDEST_GUTTER_PX, room);
    const element = document.createElement('div');
    element.className = 'count';
    element.classList.toggle('narrow', width < 24);
    element.classList.toggle(
      'mine',
      line.every(({ isMine }) => isMine),
    );
    element.classList.toggle(
      'stuck',
      line.some(({ isStuck }) => isStuck),
    );
    element.dataset.crowd = String(crowdOf(total));
    element.dataset.count =
      Math.min(total, LARGEST_COUNT).toLocaleString(locale) + (total > LARGEST_COUNT ? '+' : '');
    element.style.cssText = `top:${top}px;left:${side === 'left' ? left - width : right}px;width:${width}px`;
    counted.set(
      element,
      line.map(({ markId }) => markId),
    );
    return element;
  }

  private report(): void {
    const { measured, hasScrolled } = this;
    const ahead = measured.filter(({ top, bottom = top }) => bottom > scrollY);
    const { scrollHeight } = document.documentElement;
    const view = {
      onView: ahead.filter(({ top }) => top < scrollY + innerHeight).map(({ markId }) => markId),
      nearest: scrollY > 0 ? ((ahead[0] ?? measured.at(-1))?.markId ?? null) : null,
      depths: measured
        .filter(({ isStuck }) => isStuck)
        .map(({ markId, top }): [string, number] => [markId, Number((top / scrollHeight).toFixed(3))]),
    };
    this.hasScrolled = false;
    if (this.reported !== (this.reported = JSON.stringify(view)))
      tell({ type: 'marginView', view: { ...view, hasScrolled } });
  }
}
