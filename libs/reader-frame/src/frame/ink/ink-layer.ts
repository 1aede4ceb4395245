import type { Steps } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import type { Mark } from '../../article-frame.types';
import type { Point } from '../geometry';
import { addToLayer } from '../layer';
import type { PlacedMark } from '../marks/painters';
import { onLayoutChange } from '../measure';
import { inSlices } from '../scheduling';
import { type InkLine, inRuns, layOutInk, runOf } from './lay-out';
import type { Paper } from './paper';
import { distanceToLine, type InkPoint, pathOf } from './shapes';

const SVG = 'http://www.w3.org/2000/svg';
const REACH_PX = 8;
/** How long a finished stroke waits for the app to hand it back as a mark. */
const HANDOVER_MS = 2000;

const STYLE = `
svg{position:absolute;left:0;top:0;width:100%;height:100%}
.marker{fill-opacity:.3}
.others path{stroke:var(--postil-others);stroke-width:2;paint-order:stroke}
.others .marker{stroke-width:1}
.active{filter:drop-shadow(0 0 3px var(--postil-text))}
.erased{display:none}`;

export interface ShownStroke extends InkLine {
  mark: Mark;
  path: SVGPathElement;
}

interface Drawing extends PlacedMark {
  group: SVGGElement;
  lines: ShownStroke[];
}

function createPath({ tool, color }: Pick<Stroke, 'tool' | 'color'>): SVGPathElement {
  const path = document.createElementNS(SVG, 'path');
  path.setAttribute('class', tool);
  path.style.fill = `var(--postil-${tool}-${color})`;
  return path;
}

const layOutOn = <Placed extends PlacedMark>(paper: Paper, run: Placed[]): (InkLine & { placed: Placed })[] =>
  layOutInk(run, {
    layoutOf: ({ span }, stroke) => paper.layoutOf(span, stroke),
    linesBetween: paper.reflows
      ? (first, second) => paper.layoutOf({ start: first.span.start, end: second.span.start }, {}).lines
      : undefined,
  });

/** These marks' strokes where they now stand, in page pixels. */
export const linesOfInk = (paper: Paper, marks: PlacedMark[]): InkLine[] =>
  inRuns(marks).flatMap((run) => layOutOn(paper, run));

/** Draws strokes over the article, and again whenever their passages move. */
export class InkLayer {
  private readonly svg = document.createElementNS(SVG, 'svg');
  private readonly drawings = new Map<Mark, Drawing>();
  private readonly handedOver: SVGPathElement[] = [];
  private layout = 0;

  constructor(private readonly paper: Paper) {
    addToLayer(document.createElement('style')).textContent = STYLE;
    addToLayer(this.svg);
    onLayoutChange(() => void inSlices(this.redraw()));
  }

  *show(marks: PlacedMark[], activeId: string | null): Steps<void> {
    const wanted = new Set(marks.map(({ mark }) => mark));
    const changedRuns = new Set<string>();
    for (const [mark, { group }] of this.drawings) {
      if (wanted.has(mark)) continue;
      group.remove();
      this.drawings.delete(mark);
      changedRuns.add(runOf(mark));
    }
    for (const run of inRuns(marks)) {
      const fresh = run.filter(({ mark }) => !this.drawings.has(mark));
      for (const placed of fresh) {
        const group = this.svg.appendChild(document.createElementNS(SVG, 'g'));
        group.classList.toggle('others', !placed.mark.mine);
        this.drawings.set(placed.mark, { ...placed, group, lines: [] });
        if (placed.mark.mine) this.handedOver.shift()?.remove();
      }
      const drawings = run.map(({ mark }) => this.drawings.get(mark)!);
      for (const { mark, group } of drawings) group.classList.toggle('active', mark.id === activeId);
      if (fresh.length === 0 && !changedRuns.has(runOf(run[0]!.mark))) continue;
      this.draw(drawings);
      yield;
    }
  }

  strokesAt(point: Point): ShownStroke[] {
    return this.strokes.filter(({ points, size }) => distanceToLine(points, point) <= REACH_PX + size / 2);
  }

  drawingsAt(point: Point): Mark[] {
    return this.strokesAt(point).map(({ mark }) => mark);
  }

  /** Hides a stroke under the eraser, or shows it again when the app keeps it after all. */
  setErased(erased: Stroke, isErased: boolean): void {
    for (const { stroke, path } of this.strokes)
      if (stroke === erased) path.classList.toggle('erased', isErased);
  }

  /** A stroke that is still being drawn. */
  sketch(pen: Pick<Stroke, 'tool' | 'color'>, size: number): Sketch {
    const path = this.svg.appendChild(createPath(pen));
    return {
      draw: (points) => path.setAttribute('d', pathOf(points, pen.tool, size)),
      discard: () => path.remove(),
      handOver: () => {
        this.handedOver.push(path);
        setTimeout(() => {
          if (this.handedOver[0] === path) this.handedOver.shift();
          path.remove();
        }, HANDOVER_MS);
      },
    };
  }

  private get strokes(): ShownStroke[] {
    return [...this.drawings.values()].flatMap(({ lines }) => lines);
  }

  private *redraw(): Steps<void> {
    const layout = ++this.layout;
    for (const run of inRuns([...this.drawings.values()])) {
      if (layout !== this.layout) return;
      this.draw(run.filter(({ mark }) => this.drawings.has(mark)));
      yield;
    }
  }

  private draw(run: Drawing[]): void {
    const lines = layOutOn(this.paper, run);
    for (const drawing of run) drawing.lines = [];
    for (const { placed, stroke, points, size } of lines) {
      const path = createPath(stroke);
      path.setAttribute('d', pathOf(points, stroke.tool, size));
      placed.lines.push({ mark: placed.mark, stroke, points, size, path });
    }
    for (const { group, lines } of run) group.replaceChildren(...lines.map(({ path }) => path));
  }
}

export interface Sketch {
  draw(points: InkPoint[]): void;
  discard(): void;
  /** Leaves it on view until the mark made from it arrives. */
  handOver(): void;
}
