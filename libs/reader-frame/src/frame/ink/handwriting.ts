import type { Stroke } from '@postil/annotations';
import type { Passage } from '../../article-frame.types';
import { type Box, type Point, union } from '../geometry';
import type { Paper, StrokePlace } from './paper';
import { toStored } from './refit';
import type { InkPoint } from './shapes';
import { belongTogether, type Shape, shapeOf } from './together';

/** After a longer pause, a stroke begins a new drawing wherever it is. */
const PAUSE_MS = 30_000;

type Pen = Pick<Stroke, 'tool' | 'color'> & { size: number };
type Stored = { passage: Passage; stroke: Stroke };

const cornerOf = ({ left, top }: Box): Point => ({ x: left, y: top });

/** Gives each finished stroke its passage: that of the drawing which it goes on with, or else one of its own. */
export class Handwriting {
  private latest?: { place: StrokePlace; box: Box; shapes: Shape[]; at: number };
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly paper: Paper) {}

  /** Undefined if there is nothing to attach it to. */
  add(points: InkPoint[], pen: Pen): Promise<Stored | undefined> {
    const added = this.queue.then(() => this.attach(points, pen));
    this.queue = added.catch(() => undefined);
    return added;
  }

  private async attach(points: InkPoint[], pen: Pen): Promise<Stored | undefined> {
    const place = await this.paper.place(points);
    const own = this.storeOn(place, points, pen);
    if (!own) return undefined;
    const shape = shapeOf(own.stroke, own.em, cornerOf(own.box));
    const [{ latest }, at] = [this, performance.now()];
    const isNear =
      latest &&
      at - latest.at < PAUSE_MS &&
      latest.shapes.some((each) => belongTogether(each, shape, own.em));
    const joined = isNear ? this.storeOn(latest.place, points, pen) : undefined;
    // The page may have been laid out anew since the last stroke.
    if (latest && joined && JSON.stringify(joined.box) === JSON.stringify(latest.box)) {
      this.latest = { ...latest, at, shapes: [...latest.shapes, shape] };
      return { passage: latest.place.passage, stroke: { ...joined.stroke, continues: true } };
    }
    this.latest = { place, box: own.box, shapes: [shape], at };
    return { passage: place.passage, stroke: { ...own.stroke, continues: false } };
  }

  private storeOn(
    { span, passage: _passage, ...fit }: StrokePlace,
    points: InkPoint[],
    { size, ...pen }: Pen,
  ): { stroke: Stroke; box: Box; em: number } | undefined {
    const { lines, em } = this.paper.layoutOf(span, fit);
    if (lines.length === 0) return undefined;
    const box = union(lines);
    const width = Number((size / em).toFixed(3));
    return { stroke: { ...pen, ...fit, width, ...toStored(points, box, em) }, box, em };
  }
}
