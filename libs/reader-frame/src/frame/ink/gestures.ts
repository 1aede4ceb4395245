import type { Stroke } from '@postil/annotations';
import type { Mark } from '../../article-frame.types';
import { union } from '../geometry';
import { tell } from '../host';
import { emOf } from '../measure';
import type { InkLayer } from './ink-layer';
import type { Paper } from './paper';
import { toStored } from './refit';
import type { InkPoint } from './shapes';

/** What one pointer does between touching down and lifting. */
export interface Gesture {
  move(points: InkPoint[]): void;
  finish(): void;
  cancel(): void;
}

const WIDTH_EMS = { pen: 0.16, marker: 1 };
/** Nearer points add nothing to see, and every point is synced and kept. */
const LEAST_STEP_PX = 2;
const ERASER_STEP_PX = 6;
const UNDO_ERASE_MS = 2000;

export function drawing(paper: Paper, layer: InkLayer, pen: Pick<Stroke, 'tool' | 'color'>): Gesture {
  const size = WIDTH_EMS[pen.tool] * emOf(document.body);
  const sketch = layer.sketch(pen, size);
  const points: InkPoint[] = [];
  const report = async (): Promise<void> => {
    const { span, passage, ...fit } = await paper.place(points);
    const { lines, em } = paper.layoutOf(span, fit);
    if (lines.length === 0) return sketch.discard();
    const width = Number((size / em).toFixed(3));
    tell({
      type: 'stroke',
      passage,
      stroke: { ...pen, ...fit, width, ...toStored(points, union(lines), em) },
    });
    sketch.handOver();
  };
  return {
    move(more) {
      for (const point of more) {
        const last = points.at(-1);
        if (!last || Math.hypot(point.x - last.x, point.y - last.y) >= LEAST_STEP_PX) points.push(point);
      }
      sketch.draw(points);
    },
    finish: () => void report(),
    cancel: sketch.discard,
  };
}

export function erasing(layer: InkLayer): Gesture {
  const crossed = new Map<Mark, () => void>();
  const restore = (): void => crossed.forEach((show) => show());
  let last: InkPoint | undefined;
  return {
    move(points) {
      for (const to of points) {
        const from = last ?? to;
        // A quick sweep can jump clean over a thin line.
        const steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / ERASER_STEP_PX) || 1;
        for (let i = 1; i <= steps; i++) {
          const point = {
            x: from.x + ((to.x - from.x) * i) / steps,
            y: from.y + ((to.y - from.y) * i) / steps,
          };
          for (const mark of layer.drawingsAt(point)) if (mark.mine) crossed.set(mark, layer.hide(mark));
        }
        last = to;
      }
    },
    finish() {
      if (crossed.size > 0) tell({ type: 'erase', ids: [...crossed.keys()].map(({ id }) => id) });
      setTimeout(restore, UNDO_ERASE_MS);
    },
    cancel: restore,
  };
}
