import type { Stroke } from '@postil/annotations';
import { boundsOf, type Box, clamp, heightOf, type Point, union, widthOf } from '../geometry';
import type { InkPoint } from './shapes';

// The geometry of keeping a stroke with its passage. It knows boxes and points, and no DOM.

/** Where a stroke's passage stands now, in page pixels. */
export interface InkLayout {
  /** Each line of the passage. For a margin stroke they span the column; for a picture there is one. */
  lines: Box[];
  em: number;
  pageWidth: number;
  isRightToLeft?: boolean;
}

const TALLEST_LINE_EMS = 2;
const EDGE_PX = 3;
/** A margin stroke is squeezed no narrower than this, and overlaps the text instead. */
const NARROWEST_DOODLE_EMS = 3;

/** Handwriting is shrunk to fit a margin, but no further than this. */
const SMALLEST_WRITING = 0.7;

const round = (value: number): number => Math.round(value * 100) / 100;

/** Page pixels to the stored form: ems from the box's corner. */
export function toStored(points: InkPoint[], box: Box, em: number): Pick<Stroke, 'box' | 'points'> {
  return {
    box: [round(widthOf(box) / em), round(heightOf(box) / em)],
    points: points.flatMap(({ x, y, pressure }) =>
      [(x - box.left) / em, (y - box.top) / em, pressure].map(round),
    ),
  };
}

/** The stored form to pixels from the box's corner. */
export function pointsOf(stroke: Stroke, em: number): InkPoint[] {
  const points: InkPoint[] = [];
  for (let i = 0; i + 2 < stroke.points.length; i += 3) {
    const [x, y, pressure] = stroke.points.slice(i, i + 3) as [number, number, number];
    points.push({ x: x * em, y: y * em, pressure: clamp(pressure, 0, 1) });
  }
  return points;
}

/** Where the corner of a stroke's box now is. Words that were on one line may be on two. */
export function cornerOf({ box }: Stroke, { lines }: InkLayout): Point {
  const { left, top } = box[1] < TALLEST_LINE_EMS ? lines[0]! : union(lines);
  return { x: left, y: top };
}

type Axis = (value: number) => number;

/**
 * Along one axis. A stroke that spans its box goes on spanning it, with the same overhang.
 * A smaller one keeps its size and its relative place.
 */
function follow(low: number, high: number, was: number, start: number, size: number): Axis {
  const [extent, middle] = [high - low, (low + high) / 2];
  const spans = low < was * 0.3 && high > was * 0.7;
  const scale = spans ? Math.max(0.1, (extent + size - was) / extent) : 1;
  const inside = clamp(middle, 0, was);
  const centre = spans ? middle + (size - was) / 2 : (inside / (was || 1)) * size + middle - inside;
  return (value) => start + centre + (value - middle) * scale;
}

/** A stroke beside the column stays beside it, in whatever margin there is. */
function inMargin(drawn: Box, was: number, box: Box, { em, pageWidth }: InkLayout): Axis {
  const isLeft = drawn.left + drawn.right < was;
  const room = (isLeft ? box.left : pageWidth - box.right) - EDGE_PX;
  const width = widthOf(drawn);
  const narrowest = width > 1.5 * em ? NARROWEST_DOODLE_EMS * em : 0;
  const scale = Math.min(1, Math.max(room - EDGE_PX, narrowest, 1) / (width || 1));
  const gap = Math.min(isLeft ? -drawn.right : drawn.left - was, room - width * scale);
  const left = isLeft ? box.left - gap - width * scale : box.right + gap;
  return (x) => left + (x - drawn.left) * scale;
}

/** Squeezes what would be cut off by the screen's edge, unless the passage itself is scrolled out of view. */
function keepOnScreen<P extends Point>(points: P[], box: Box, pageWidth: number): P[] {
  const { left, right } = boundsOf(points);
  const [min, max] = [EDGE_PX, pageWidth - EDGE_PX];
  if ((left >= min && right <= max) || box.left < 0 || box.right > pageWidth) return points;
  const width = Math.min(
    right - left,
    Math.max((right - left) * 0.7, Math.min(right, max) - Math.max(left, min)),
    max - min,
  );
  const start = clamp(left, min, max - width);
  return points.map((point) => ({ ...point, x: start + ((point.x - left) * width) / (right - left || 1) }));
}

/** The width of a stroke's line, in page pixels. */
export const sizeOf = ({ width }: Stroke, { em }: InkLayout): number => clamp(width, 0.02, 4) * em;

/** The stroke in page pixels. One drawn on a single line is repeated for each line that its words now take. */
export function refit(stroke: Stroke, layout: InkLayout): InkPoint[][] {
  const { lines, em, pageWidth } = layout;
  const points = pointsOf(stroke, em);
  if (points.length === 0 || lines.length === 0) return [];
  const drawn = boundsOf(points);
  const [width, height] = [stroke.box[0] * em, stroke.box[1] * em];
  const boxes = !stroke.fit && stroke.box[1] < TALLEST_LINE_EMS ? lines : [union(lines)];
  return boxes.map((box) => {
    let toX = follow(drawn.left, drawn.right, width, box.left, widthOf(box));
    let toY = follow(drawn.top, drawn.bottom, height, box.top, heightOf(box));
    if (stroke.fit === 'margin') toX = inMargin(drawn, width, box, layout);
    if (stroke.fit === 'picture') {
      toX = (x) => box.left + (x * widthOf(box)) / (width || 1);
      toY = (y) => box.top + (y * heightOf(box)) / (height || 1);
    }
    const moved = points.map(({ x, y, pressure }) => ({ x: toX(x), y: toY(y), pressure }));
    return keepOnScreen(moved, box, pageWidth);
  });
}

/** Strokes in pixels from the corner of `first`'s box, to page pixels. They are moved, or shrunk evenly, and never bent. */
export function moveAsOne(
  strokes: InkPoint[][],
  first: Stroke,
  layout: InkLayout,
): { lines: InkPoint[][]; scale: number } {
  const { lines, em, pageWidth } = layout;
  const [drawn, box, corner] = [boundsOf(strokes.flat()), union(lines), cornerOf(first, layout)];
  const was = first.box[0] * em;
  const isLeft = drawn.left + drawn.right < was;
  // What lay over the column may do so again.
  const room = isLeft
    ? box.left + Math.max(0, drawn.right)
    : pageWidth - box.right + Math.max(0, was - drawn.left);
  const widest = first.fit ? Math.max(room - EDGE_PX, widthOf(drawn) * SMALLEST_WRITING) : Infinity;
  const width = Math.min(widthOf(drawn), widest, pageWidth - 2 * EDGE_PX);
  const scale = width / widthOf(drawn) || 1;
  let left = (first.fit && !isLeft ? box.right - was : corner.x) + drawn.left;
  if (box.left >= 0 && box.right <= pageWidth) left = clamp(left, EDGE_PX, pageWidth - EDGE_PX - width);
  const move = ({ x, y, pressure }: InkPoint): InkPoint => ({
    x: left + (x - drawn.left) * scale,
    y: corner.y + drawn.top + (y - drawn.top) * scale,
    pressure,
  });
  return { lines: strokes.map((points) => points.map(move)), scale };
}
