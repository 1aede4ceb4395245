import type { Stroke } from '@postil/annotations';
import { tell } from '../host';
import { emOf } from '../measure';
import type { Handwriting } from './handwriting';
import type { InkLayer, ShownStroke } from './ink-layer';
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

export function drawing(hand: Handwriting, layer: InkLayer, pen: Pick<Stroke, 'tool' | 'color'>): Gesture {
  const size = WIDTH_EMS[pen.tool] * emOf(document.body);
  const sketch = layer.sketch(pen, size);
  const points: InkPoint[] = [];
  const report = async (): Promise<void> => {
    const stored = await hand.add(points, { ...pen, size });
    if (!stored) return sketch.discard();
    tell({ type: 'stroke', ...stored });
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
  const crossed = new Map<Stroke, ShownStroke>();
  const restore = (): void => crossed.forEach(({ stroke }) => layer.setErased(stroke, false));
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
          for (const shown of layer.strokesAt(point).filter(({ mark }) => mark.mine)) {
            crossed.set(shown.stroke, shown);
            layer.setErased(shown.stroke, true);
          }
        }
        last = to;
      }
    },
    finish() {
      const strokes = [...crossed.values()].map(({ mark, stroke }): [string, number] => [
        mark.id,
        mark.strokes!.indexOf(stroke),
      ]);
      if (strokes.length > 0) tell({ type: 'erase', strokes });
      setTimeout(restore, UNDO_ERASE_MS);
    },
    cancel: restore,
  };
}
