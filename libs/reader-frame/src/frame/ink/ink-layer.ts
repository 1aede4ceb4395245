import type { Steps } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import type { Mark } from '../../article-frame.types';
import type { Point } from '../geometry';
import { addToLayer } from '../layer';
import type { PlacedMark } from '../marks/painters';
import { onLayoutChange } from '../measure';
import { inSlices } from '../scheduling';
import type { Paper } from './paper';
import { refit, sizeOf } from './refit';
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

interface Drawing extends PlacedMark {
  group: SVGGElement;
  lines: { points: Point[]; size: number }[];
}

function createPath({ tool, color }: Pick<Stroke, 'tool' | 'color'>): SVGPathElement {
  const path = document.createElementNS(SVG, 'path');
  path.setAttribute('class', tool);
  path.style.fill = `var(--postil-${tool}-${color})`;
  return path;
}

/** A mark's strokes where they now stand, in page pixels. */
export const linesOfInk = (
  paper: Paper,
  { mark, span }: PlacedMark,
): { stroke: Stroke; points: InkPoint[]; size: number }[] =>
  (mark.strokes ?? []).flatMap((stroke) => {
    const layout = paper.layoutOf(span, stroke);
    const size = sizeOf(stroke, layout);
    return refit(stroke, layout).map((points) => ({ stroke, points, size }));
  });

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
    for (const [mark, { group }] of this.drawings) {
      if (wanted.has(mark)) continue;
      group.remove();
      this.drawings.delete(mark);
    }
    for (const placed of marks) {
      const { mark } = placed;
      if (!this.drawings.has(mark)) {
        const drawing = {
          ...placed,
          group: this.svg.appendChild(document.createElementNS(SVG, 'g')),
          lines: [],
        };
        drawing.group.classList.toggle('others', !mark.mine);
        this.drawings.set(mark, drawing);
        this.draw(drawing);
        if (mark.mine) this.handedOver.shift()?.remove();
        yield;
      }
      this.drawings.get(mark)!.group.classList.toggle('active', mark.id === activeId);
    }
  }

  drawingsAt(point: Point): Mark[] {
    return [...this.drawings.values()]
      .filter(({ lines }) =>
        lines.some(({ points, size }) => distanceToLine(points, point) <= REACH_PX + size / 2),
      )
      .map(({ mark }) => mark);
  }

  /** Hides a drawing under the eraser. The result shows it again, for when the app keeps it after all. */
  hide(mark: Mark): () => void {
    const group = this.drawings.get(mark)?.group;
    group?.classList.add('erased');
    return () => group?.classList.remove('erased');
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

  private *redraw(): Steps<void> {
    const layout = ++this.layout;
    for (const drawing of this.drawings.values()) {
      if (layout !== this.layout) return;
      this.draw(drawing);
      yield;
    }
  }

  private draw(drawing: Drawing): void {
    const parts = linesOfInk(this.paper, drawing);
    drawing.lines = parts;
    drawing.group.replaceChildren(
      ...parts.map(({ stroke, points, size }) => {
        const path = createPath(stroke);
        path.setAttribute('d', pathOf(points, stroke.tool, size));
        return path;
      }),
    );
  }
}

export interface Sketch {
  draw(points: InkPoint[]): void;
  discard(): void;
  /** Leaves it on view until the mark made from it arrives. */
  handOver(): void;
}
