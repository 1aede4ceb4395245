import type { Stroke } from '@postil/annotations';
import type { Mark } from '../../article-frame.types';
import type { Article } from '../article';
import { union } from '../geometry';
import { tell } from '../host';
import { emOf } from '../measure';
import { attach } from './attach';
import type { InkLayer } from './ink-layer';
import { toStored } from './refit';
import { settingOf } from './setting';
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
const WHOLE_PAGE = { quote: { exact: '', prefix: '', suffix: '' }, position: 0 };

export function drawing(article: Article, layer: InkLayer, pen: Pick<Stroke, 'tool' | 'color'>): Gesture {
  const size = WIDTH_EMS[pen.tool] * emOf(document.body);
  const sketch = layer.sketch(pen, size);
  const points: InkPoint[] = [];
  const report = async (): Promise<void> => {
    const { span, ...fit } = attach(article.text, points);
    const passage = (await article.describe(span)) ?? WHOLE_PAGE;
    const quoted = { start: passage.position, end: passage.position + passage.quote.exact.length };
    const { lines, em } = settingOf(article.text, quoted, fit);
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
